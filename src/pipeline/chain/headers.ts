// Opens the rasters that a step will read, if they are there already, and reads no pixel.
import { isUrl } from "../../formats/raster/address.js";
import { createFilePool } from "../../formats/raster/file.js";
import { expandPatterns } from "../../formats/raster/patterns.js";
import type { ClassifyOptions } from "../classify/options.js";
import { openRaster } from "../input/open.js";
import type { Options } from "../options.js";
import { createScratch } from "../scratch.js";
import type { Observer } from "../workshop.js";
import type { Planned } from "./plan.js";

const ON_RASTERS = ["run", "change", "vectorize", "sample", "accuracy", "contours", "classify"];

export async function vetHeaders(
  { task, inputs, reads }: Planned,
  options: Options,
  { signal }: Observer,
): Promise<void> {
  const needed = reads.filter(({ option }) => [undefined, "aoi", "crs", "aoiCrs", "rules"].includes(option));
  if (!ON_RASTERS.includes(task.command) || needed.some(({ path, makers }) => makers.length > 0 || isUrl(path))) return;
  const scratch = createScratch();
  const occasion = { signal, pool: createFilePool({ folder: scratch.folder, signal }) };
  try {
    if (task.command === "classify") {
      const own = options as ClassifyOptions;
      const image = await (await import("../classify/image.js")).openImage(inputs, own, occasion);
      if (own.rules) await (await import("../classify/decide.js")).readRules(own.rules, image);
    } else if (task.command === "change") {
      // Other dates may be on other grids, where the area is not looked for.
      const { band, nodata, crs } = options;
      for (const path of await expandPatterns(inputs))
        await openRaster(path, { band: band ?? 1, nodata, crs }, occasion);
    } else await openRaster(inputs, options, occasion);
  } finally {
    await occasion.pool.close();
    scratch.remove();
  }
}
