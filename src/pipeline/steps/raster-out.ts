import { createGeoTiff } from "../../formats/geotiff/write.js";
import { NO_DATA, type Runs } from "../../raster/runs.js";
import type { Input } from "../input.js";
import { fetchRuns } from "../jobs/tile-pixels.js";
import type { Workshop } from "../workshop.js";
import type { Layer } from "./draw.js";

/** Writes a scale's merged pixels as a GeoTIFF on the source's grid. */
export async function writeRaster(
  path: string,
  { map, merged }: Layer,
  input: Input,
  workshop: Workshop,
): Promise<void> {
  const { width, height, size, columns } = map.tiling;
  const values = map.classes.list.map((klass) => klass.value);
  const colours = new Map(map.classes.list.flatMap(({ value, colour }) => (colour ? [[value, colour] as const] : [])));
  const writer = await createGeoTiff(path, {
    width,
    height,
    values,
    nodata: input.raster.nodata,
    description: { ...input.description, colours },
  });
  try {
    const band = writer.allocate(width * writer.rowsPerWrite);
    let tiles: Runs[] = [];
    for (let y = 0; y < height; y++) {
      if (y % size === 0) tiles = merged.pixels.slice((y / size) * columns, (y / size + 1) * columns).map(fetchRuns);
      const row = y % writer.rowsPerWrite;
      tiles.forEach(({ rowStart, end, value }, column) => {
        const first = row * width + column * size;
        for (let run = rowStart[y % size], at = first; run < rowStart[(y % size) + 1]; run++) {
          const sample = value[run] === NO_DATA ? writer.nodata : values[value[run]];
          for (const stop = first + end[run]; at < stop; at++) band[at] = sample;
        }
      });
      if (row + 1 < writer.rowsPerWrite && y + 1 < height) continue;
      await writer.write(band.subarray(0, (row + 1) * width));
      workshop.advance(y + 1, height);
    }
    await writer.close();
  } catch (error) {
    writer.abandon();
    throw error;
  }
}
