// Writes the synthetic sample: node data/make-sample.js [file] [year]
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { crsFromEpsg } from "../dist/crs/epsg.js";
import { auxXml, createGeoTiff } from "../dist/formats/geotiff/write.js";
import { CLASSES, HEIGHT, landscape, NODATA, SAMPLE_YEAR, WIDTH } from "./generator/landscape.js";

const [path = fileURLToPath(new URL("sample.tif", import.meta.url)), year = SAMPLE_YEAR] = process.argv.slice(2);
const byValue = (property) => new Map(CLASSES.map((entry) => [entry.value, entry[property]]));

const pixels = landscape(Number(year));
const writer = await createGeoTiff(path, {
  width: WIDTH,
  height: HEIGHT,
  values: CLASSES.map(({ value }) => value),
  nodata: NODATA,
  description: {
    transform: [480000, 30, 0, 8880000, 0, -30],
    crs: await crsFromEpsg(31980),
    colours: byValue("colour"),
  },
});
const stride = writer.rowsPerWrite * WIDTH;
for (let start = 0; start < pixels.length; start += stride) await writer.write(pixels.subarray(start, start + stride));
await writer.close();
writeFileSync(`${path}.aux.xml`, auxXml(byValue("name")));
