// Writes the synthetic sample's two dates and its zones, or the same land in any year: node data/make-sample.js [file year]
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { transformationOf } from "../dist/crs/between.js";
import { crsFromEpsg } from "../dist/crs/epsg.js";
import { auxXml, createGeoTiff } from "../dist/formats/geotiff/write.js";
import { districts } from "./generator/districts.js";
import { CLASSES, HEIGHT, landscape, NODATA, SAMPLES, WIDTH } from "./generator/landscape.js";

const TRANSFORM = [480000, 30, 0, 8880000, 0, -30];
const CRS = await crsFromEpsg(31980);

const byValue = (property) => new Map(CLASSES.map((entry) => [entry.value, entry[property]]));

async function writeYear(path, year) {
  const pixels = landscape(year);
  const writer = await createGeoTiff(path, {
    width: WIDTH,
    height: HEIGHT,
    values: CLASSES.map(({ value }) => value),
    nodata: NODATA,
    description: {
      transform: TRANSFORM,
      crs: CRS,
      colours: byValue("colour"),
    },
  });
  const stride = writer.rowsPerWrite * WIDTH;
  for (let start = 0; start < pixels.length; start += stride)
    await writer.write(pixels.subarray(start, start + stride));
  await writer.close();
  writeFileSync(`${path}.aux.xml`, auxXml(byValue("name"), `Synthetic land cover, ${year}`));
}

/** In longitude and latitude, as zones often come in another CRS than the map's. */
async function writeZones(path) {
  const { forward } = await transformationOf(CRS, await crsFromEpsg(4326));
  const placed = ([column, row]) => {
    const point = { x: TRANSFORM[0] + column * TRANSFORM[1], y: TRANSFORM[3] + row * TRANSFORM[5] };
    forward(point);
    return [point.x, point.y].map((degrees) => Number(degrees.toFixed(5)));
  };
  const features = districts().map(({ name, ring }) =>
    JSON.stringify({
      type: "Feature",
      properties: { name },
      geometry: { type: "Polygon", coordinates: [ring.map(placed)] },
    }),
  );
  writeFileSync(
    path,
    `{"type":"FeatureCollection","name":"synthetic_districts","features":[\n${features.join(",\n")}\n]}\n`,
  );
}

const beside = (name) => fileURLToPath(new URL(name, import.meta.url));
const [path, year = SAMPLES["sample.tif"]] = process.argv.slice(2);
if (path) await writeYear(path, Number(year));
else {
  for (const [name, shown] of Object.entries(SAMPLES)) await writeYear(beside(name), shown);
  await writeZones(beside("sample-zones.geojson"));
}
