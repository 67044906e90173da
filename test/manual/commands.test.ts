import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { blocksOf, PAGES, stepsOf, textOf } from "./pages.js";
import { canRun, matchesShown, reader } from "./session.js";

let shelf = "";
let follow = null;
beforeAll(() => {
  shelf = mkdtempSync(join(tmpdir(), "landvec-manual-"));
  follow = reader(shelf);
});
afterAll(() => rmSync(shelf, { recursive: true, force: true }));

/** A page is one sitting, but each block of the reference is what one --help shows. */
function sittingsOf(page) {
  const blocks = blocksOf(textOf(page)).map(stepsOf);
  if (page !== "docs/reference.md") return [[page, blocks.flat()]];
  return blocks.map((steps, i) => [`landvec ${i ? `${steps[0].line.split(" ")[1]} ` : ""}--help`, steps]);
}

describe("the commands work as shown in", () => {
  for (const [name, steps] of PAGES.flatMap(sittingsOf)) {
    if (steps.some(({ line }) => line)) test.skipIf(!canRun(steps))(name, () => follow(steps));
  }
});

describe("a page fails", () => {
  const page = (language, ...lines) => follow(stepsOf({ language, lines }));

  test("for a command that fails, or does not fail as it says", async () => {
    await expect(page("sh", "landvec info --colour")).rejects.toThrow(/unknown option/);
    await page("sh", "landvec info --colour # exits with 2");
    await expect(page("sh", "ls cover.tif # exits with 1")).rejects.toThrow();
  });

  test("for a line that would go unrun", async () => {
    await expect(page("sh", "mapshaper a.shp")).rejects.toThrow(/neither run nor/);
    await expect(page("sh", "landvec info s3://bucket/a.tif")).rejects.toThrow(/no server/);
    await expect(page("sh", "landvec run cover.tif -o /mnt/out")).rejects.toThrow(/outside/);
  });

  test("for output that is not what it shows", async () => {
    await expect(page("console", "$ ls tiles/east.tif", "tiles/west.tif")).rejects.toThrow(/differs/);
    expect(matchesShown("a\nread: 50%\nb\nc\nd\n", ["a", "b", "...", "d"])).toBe(true);
    expect(matchesShown("a\nb\nc\n", ["a", "c"])).toBe(false);
    expect(matchesShown("a\nb\n", ["a"])).toBe(false);
  });
});
