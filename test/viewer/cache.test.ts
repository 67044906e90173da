import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openCache } from "../../src/viewer/cache.js";
import { testFolder } from "../support/folder.js";

test("an overview is made again when a sidecar changes what its map holds, and not for an index", async () => {
  const folder = testFolder();
  let builds = 0;
  async function buildsAfterWriting(name) {
    writeFileSync(join(folder, name), "bytes");
    const cache = openCache(join(folder, "cache"), []);
    await cache.open(
      { files: [join(folder, "map.tif")], name: "map", settings: 0, isLarge: true },
      async () => ++builds,
    );
    cache.close();
    return builds;
  }
  expect(await buildsAfterWriting("map.tif")).toBe(1);
  expect(await buildsAfterWriting("map.tif.ovr")).toBe(1);
  expect(await buildsAfterWriting("map.tif.msk")).toBe(2);
});
