import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { runWith, workplace } from "./landvec.js";
import { speckledMap } from "./rasters.js";
import { tablesIn } from "./tables.js";

test.each([
  ["two scales in every format", { scale: "60k,120k", format: "gpkg,geojson", rasterOut: true }],
  ["joined corners, filled holes and split polygons", { connectivity: "8", fillNodata: true, maxVertices: "40" }],
])("%s are the same for 1, 2 and 5 threads, in memory and on disk", async (_, options) => {
  const { start, path, temporary } = workplace();
  const map = speckledMap({ across: 2, side: 64 });
  async function tables(output, resources) {
    const flags = { ...options, output, tileSize: "50", json: true };
    const { code, stdout, messages } = await start(runWith({ threadsFrom: 0, ...resources }, map, flags));
    expect(code, messages).toBe(0);
    expect(JSON.parse(stdout).options.threads).toBe(resources.threads);
    return tablesIn(path(output));
  }
  const alone = await tables("alone", { threads: 1 });
  expect(Object.keys(alone)).toEqual(expect.arrayContaining(["landcover_60k", "areas.csv"]));
  expect(await tables("two", { threads: 2 })).toEqual(alone);
  expect(await tables("spilled", { threads: 1, memory: 0 })).toEqual(alone);
  expect(await tables("five-spilled", { threads: 5, memory: 0 })).toEqual(alone);
  expect(readdirSync(temporary)).toEqual([]);
});
