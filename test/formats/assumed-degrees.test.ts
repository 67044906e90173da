import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { buffer, check, info, query, simplify, traceGrid } from "../../src/index.js";
import { testFolder } from "../support/folder.js";

/** A Shapefile of one rectangle, with and without its .prj. */
async function shapefiles([west, south, east, north]) {
  const path = (name) => join(folder, name);
  const folder = testFolder();
  const ring = [west, east, east, west, west].map((x, i) => [x, i === 2 || i === 3 ? north : south]);
  const feature = { type: "Feature", properties: { n: 1 }, geometry: { type: "Polygon", coordinates: [ring] } };
  writeFileSync(path("farm.geojson"), JSON.stringify({ type: "FeatureCollection", features: [feature] }));
  for (const name of ["whole", "bare"]) await query(path("farm.geojson"), { output: path(`${name}.shp`) });
  rmSync(path("bare.prj"));
  return path;
}

test("a Shapefile in degrees is measured as well without its .prj", async () => {
  const path = await shapefiles([-62.9953, -9.0571, -62.9862, -9.0481]);
  const [whole, bare] = [await query(path("whole.shp"), {}), await query(path("bare.shp"), {})];
  expect(whole.area_ha).toBeCloseTo(99.6, 0);
  expect(bare.area_ha).toBe(whole.area_ha);
  expect(bare.warnings.join()).toMatch(/look like degrees. They are taken as WGS 84/);
  const widened = async (name) =>
    (await buffer(path(`${name}.shp`), { distance: "100m", output: path(`${name}.gpkg`) })).result.area_ha;
  expect(await widened("bare")).toBe(await widened("whole"));
  await simplify(path("bare.shp"), { tolerance: "30m", output: path("simple.gpkg") });
  expect(await check(path("simple.gpkg"), { against: path("bare.shp") })).toMatchObject({ ok: true });
});

test("so is a grid in degrees with no crs", async () => {
  const grid = { values: Uint8Array.of(1), width: 1, height: 1, transform: [-63, 0.009, 0, -9, 0, -0.009] };
  const [bare, whole] = [await traceGrid(grid), await traceGrid({ ...grid, crs: "EPSG:4326" })];
  expect(bare.geojson.features).toEqual(whole.geojson.features);
  expect(bare.warnings).toEqual([expect.stringContaining("taken as WGS 84")]);
});

test.each([
  ["near its origin", [0.1234, 0.5678, 40.1234, 30.5678]],
  ["in round numbers", [20, 20, 25.5, 25.5]],
])("a drawing %s is not taken for degrees", async (_, box) => {
  const path = await shapefiles(box);
  expect((await info(path("bare.shp"))).layers[0].crs).toBeNull();
});
