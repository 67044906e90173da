import { readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join, posix } from "node:path";
import { expect, test } from "vitest";

/** A folder imports from the rows above its own, or from its own row without a cycle. */
const rows = [
  ["geometry", "crs"],
  ["raster", "topology", "legend"],
  [
    "classify",
    "accuracy",
    "vectorize",
    "aggregate",
    "simplify",
    "repair",
    "change",
    "check",
    "composition",
    "contours",
    "multires",
    "overlay",
    "query",
    "buffer",
    "zones",
  ],
  ["formats", "report"],
  ["pipeline"],
  ["core"],
  ["viewer"],
  ["cli", "library", "index"],
];
const OPEN_TO_ALL = "failure";

/** These rows do no I/O, so they may use only packages that just compute or hold tables. */
const PURE_ROWS = 3;
const purePackages = [
  "@esri/proj-codes",
  "clipper2-ts",
  "csv-parse",
  "d3-contour",
  "flatbush",
  "flatqueue",
  "geotiff-geokeys-to-proj4",
  "ml-kmeans",
  "proj4",
  "robust-predicates",
  "yaml",
];
/** The CRS tables and PROJ are read from installed packages' files. */
const exceptions = {
  "crs/catalogue.ts": ["node:fs/promises", "node:module"],
  "crs/proj.ts": ["node:fs/promises", "node:module", "gdal3.js/build/package/gdal3WebAssembly.js"],
};

const folderOf = (path) => path.split("/")[0].replace(/\.[jt]s$/, "");
const rowOf = (folder) => (folder === OPEN_TO_ALL ? -1 : rows.findIndex((row) => row.includes(folder)));

function importsOf(source) {
  const code = source.replace(/^\s*(\/\/|\/\*|\*).*$/gm, "");
  const declared = code.matchAll(/^\s*(?:(?:import|export)\b[\w\s{},*$]*\bfrom|import)\s*["']([^"']+)["']/gm);
  const called = code.matchAll(/\b(?:import|require)\(\s*["'`]([^"'`]+)["'`]/g);
  return [...declared, ...called].map((match) => match[1]);
}

/** `sources` maps paths under src to their text. */
function faultsIn(sources) {
  const faults = [];
  const uses = new Map(rows.flat().map((folder) => [folder, new Set()]));
  for (const [path, source] of Object.entries(sources)) {
    const folder = folderOf(path);
    if (folder !== OPEN_TO_ALL && !uses.has(folder)) faults.push(`${path} is in no row`);
    for (const name of importsOf(source)) {
      if (name.startsWith(".")) {
        const used = folderOf(posix.join(posix.dirname(path), name));
        if (used === folder || used === OPEN_TO_ALL) continue;
        if (rowOf(used) === rowOf(folder)) uses.get(folder)?.add(used);
        else if (!uses.has(used) || rowOf(used) > rowOf(folder)) faults.push(`${path} imports from ${used}`);
      } else if (rowOf(folder) < PURE_ROWS && !exceptions[path]?.includes(name)) {
        const pure = !isBuiltin(name) && purePackages.some((known) => `${name}/`.startsWith(`${known}/`));
        if (!pure) faults.push(`${path} imports ${name}`);
      }
    }
  }
  for (const [folder, used] of uses) {
    const reached = new Set(used);
    for (const next of reached) for (const further of uses.get(next)) reached.add(further);
    if (reached.has(folder)) faults.push(`${folder} is in a cycle`);
  }
  return faults;
}

test("imports go up the layout, and the model and stage folders do no I/O", () => {
  const root = join(import.meta.dirname, "../src");
  const paths = readdirSync(root, { recursive: true }).filter((path) => path.endsWith(".ts"));
  const sources = Object.fromEntries(
    paths.map((path) => [path.replaceAll("\\", "/"), readFileSync(join(root, path), "utf8")]),
  );
  expect(Object.values(sources).flatMap(importsOf).length).toBeGreaterThan(paths.length);
  expect(faultsIn(sources)).toEqual([]);
});

test.each([
  ["crs/a.ts", 'import { b } from "../raster/b.js";', "imports from raster"],
  ["check/deep/a.ts", 'import type {\n  B,\n  C,\n} from "../../formats/b.js";', "imports from formats"],
  ["formats/a.ts", 'export * from "../pipeline/b.js";', "imports from pipeline"],
  ["formats/a.ts", 'import "../index.js";', "imports from index"],
  ["pipeline/a.ts", 'const b = await import(\n"../cli/b.js");', "imports from cli"],
  ["failure.ts", 'import { b } from "./crs/b.js";', "imports from crs"],
  ["simplify/a.ts", 'import { readFile } from "node:fs";', "imports node:fs"],
  ["legend/a.ts", 'const fs = require("fs");', "imports fs"],
  ["check/a.ts", 'await import("libsql");', "imports libsql"],
  ["utils/a.ts", "", "is in no row"],
])("%s with %j is a fault", (path, source, fault) => {
  expect(faultsIn({ [path]: source })).toEqual([`${path} ${fault}`]);
});

test("folders of one row may use each other, but not in a cycle", () => {
  const chain = { "raster/a.ts": 'import "../legend/a.js";', "legend/a.ts": 'import "../topology/a.js";' };
  expect(faultsIn(chain)).toEqual([]);
  expect(faultsIn({ ...chain, "topology/a.ts": 'import "../raster/a.js";' })).toContain("raster is in a cycle");
});
