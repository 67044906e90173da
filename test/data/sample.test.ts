import { statSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { fromFile } from "geotiff";
import { expect, test } from "vitest";
import { districts } from "../../data/generator/districts.js";
import { CLASSES, landscape, NODATA, SAMPLES } from "../../data/generator/landscape.js";
import { hasGdal, tool } from "../support/gdal.js";

const pathOf = (name) => fileURLToPath(new URL(`../../data/${name}`, import.meta.url));

const drawn = new Map();

test.each(Object.entries(SAMPLES))(
  "the committed %s is small, and is what the generator draws",
  async (name, year) => {
    const path = pathOf(name);
    const tiff = await fromFile(path);
    const [stored] = await (await tiff.getImage()).readRasters();
    await tiff.close();
    if (!drawn.has(year)) drawn.set(year, landscape(year));
    expect(Buffer.compare(stored, drawn.get(year))).toBe(0);
    expect(new Set(stored)).toEqual(new Set([NODATA, ...CLASSES.map(({ value }) => value)]));
    expect(statSync(path).size).toBeLessThan(100_000);
  },
  120_000,
);

test.skipIf(!hasGdal)("GDAL finds the sample's CRS, no data, names and colours", () => {
  const { coordinateSystem, bands } = JSON.parse(tool("gdalinfo", "-json", pathOf("sample.tif")));
  const [{ noDataValue, categories, colorTable }] = bands;
  expect(coordinateSystem.wkt).toMatch(/ID\["EPSG",31980\]\]$/);
  expect(noDataValue).toBe(NODATA);
  for (const { value, name, colour } of CLASSES) {
    expect(categories[value]).toBe(name);
    expect(`#${Buffer.from(colorTable.entries[value].slice(0, 3)).toString("hex")}`).toBe(colour);
  }
});

test.skipIf(!hasGdal)("the committed zones are the generator's districts, to a metre, and are valid", () => {
  const path = pathOf("sample-zones.geojson");
  const sql = "SELECT * FROM synthetic_districts WHERE ST_IsValid(geometry)";
  const flags = ["-f", "GeoJSON", "-t_srs", "EPSG:31980", "-dialect", "SQLite", "-sql", sql];
  const { features } = JSON.parse(tool("ogr2ogr", ...flags, "/vsistdout/", path));
  expect(features.map(({ properties }) => properties.name)).toEqual(districts().map(({ name }) => name));
  const misses = districts().flatMap(({ ring }, zone) =>
    features[zone].geometry.coordinates[0].map(([x, y], i) =>
      Math.hypot(480000 + 30 * ring[i][0] - x, 8880000 - 30 * ring[i][1] - y),
    ),
  );
  expect(Math.max(...misses)).toBeLessThan(1);
});
