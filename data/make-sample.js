// Writes the synthetic sample's two dates, or the same land in any year: node data/make-sample.js [file year]
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { crsFromEpsg } from "../dist/crs/epsg.js";
import { auxXml, createGeoTiff } from "../dist/formats/geotiff/write.js";
import { CLASSES, HEIGHT, landscape, NODATA, SAMPLES, WIDTH } from "./generator/landscape.js";

const byValue = (property) => new Map(CLASSES.map((entry) => [entry.value, entry[property]]));

async function writeYear(path, year) {
  const pixels = landscape(year);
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
  for (let start = 0; start < pixels.length; start += stride)
    await writer.write(pixels.subarray(start, start + stride));
  await writer.close();
  writeFileSync(`${path}.aux.xml`, auxXml(byValue("name"), `Synthetic land cover, ${year}`));
}

const [path, year = SAMPLES["sample.tif"]] = process.argv.slice(2);
if (path) await writeYear(path, Number(year));
else
  for (const [name, shown] of Object.entries(SAMPLES))
    await writeYear(fileURLToPath(new URL(name, import.meta.url)), shown);
