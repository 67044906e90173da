import { readFileSync, statSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { fromFile } from "geotiff";
import { expect, test } from "vitest";
import { BANDS, FRAME, image, YEAR } from "../../data/generator/image.js";
import { CLASSES, trueCover, WIDTH } from "../../data/generator/landscape.js";
import { workplace } from "../cli/landvec.js";
import { hasGdal, python, tool } from "../support/gdal.js";

const pathOf = (name: string) => fileURLToPath(new URL(`../../data/${name}`, import.meta.url));
const IMAGE = pathOf("sample-image.tif");

test("the committed image is small, and is what the generator draws", async () => {
  const tiff = await fromFile(IMAGE);
  const stored = await (await tiff.getImage()).readRasters();
  await tiff.close();
  expect(image().map((plane, band) => Buffer.compare(plane, stored[band]))).toEqual(BANDS.map(() => 0));
  expect(statSync(IMAGE).size).toBeLessThan(1_200_000);
}, 120_000);

test.skipIf(!hasGdal)("GDAL finds the image's bands, and no data just where the class map has it", () => {
  const { bands, coordinateSystem } = JSON.parse(tool("gdalinfo", "-json", IMAGE));
  expect(bands.map((band) => [band.description, band.noDataValue])).toEqual(BANDS.map((name) => [name, 0]));
  expect(coordinateSystem.wkt).toMatch(/ID\["EPSG",31980\]\]$/);
  const script = `
import sys
from osgeo import gdal
image = gdal.Open(sys.argv[1]); x, size, _, y, _, _ = image.GetGeoTransform()
box = [x, y, x + size * image.RasterXSize, y - size * image.RasterYSize]
hidden = gdal.Translate("", sys.argv[2], format="MEM", projWin=box).ReadAsArray() == 0
print(hidden.any() and ((image.ReadAsArray() == 0) == hidden).all())`;
  expect(python("-c", script, IMAGE, pathOf("sample.tif")).trim()).toBe("True");
});

test.skipIf(!hasGdal)(
  "each class has seven training polygons, which hold only that class",
  () => {
    const script = `
import json, sys, numpy
from osgeo import gdal
canvas = gdal.Translate("", sys.argv[1], format="MEM", bandList=[1]); found = []
for name in sys.argv[3:]:
    canvas.GetRasterBand(1).Fill(0)
    gdal.Rasterize(canvas, sys.argv[2], bands=[1], burnValues=[1], where=f"class = '{name}'")
    found.append(numpy.argwhere(canvas.ReadAsArray()).tolist())
print(json.dumps(found))`;
    const training = pathOf("sample-training.geojson");
    const names = CLASSES.map(({ name }) => name);
    const cover = trueCover(YEAR);
    const covered = JSON.parse(python("-c", script, IMAGE, training, ...names)).map((pixels: number[][]) => [
      ...new Set(pixels.map(([row, column]) => cover[(FRAME.y + row) * WIDTH + FRAME.x + column])),
    ]);
    expect(covered).toEqual(CLASSES.map(({ value }) => [value]));
    const { features } = JSON.parse(readFileSync(training, "utf8"));
    expect(features.map(({ properties }) => properties.class)).toEqual(names.flatMap((name) => Array(7).fill(name)));
  },
  120_000,
);

test("label-sample.js gives the committed reference its labels again, most of which agree with the map", async () => {
  const { start, path } = workplace();
  const committed = readFileSync(pathOf("sample-reference.csv"), "utf8");
  const [header, ...rows] = committed
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  writeFileSync(path("points.csv"), [header, ...rows.map((cells) => cells.with(3, ""))].join("\n"));
  expect((await start([process.execPath, pathOf("label-sample.js"), "points.csv"])).code).toBe(0);
  expect(readFileSync(path("points.csv"), "utf8").split(/\r?\n/)).toEqual(committed.split(/\r?\n/));
  const agreeing = rows.filter(([, , mapped, reference]) => mapped === reference).length / rows.length;
  expect(agreeing).toBeGreaterThan(0.7);
  expect(agreeing).toBeLessThan(1);
}, 120_000);
