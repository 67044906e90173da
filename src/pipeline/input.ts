import { type Ground, groundOf } from "../crs/ground.js";
import type { Affine } from "../geometry/affine.js";
import type { Legend } from "../legend/legend.js";
import type { RasterDescription } from "../raster/raster.js";
import type { GivenRaster } from "./input/open.js";
import { withKeysBeside } from "./keys.js";
import type { Options } from "./options.js";
import type { RasterSource } from "./source.js";

export { type GivenRaster, openRaster } from "./input/open.js";

/** An open class map, and what is known of it before its pixels are read. */
export interface Input {
  source: RasterSource;
  raster: GivenRaster;
  description: RasterDescription;
  ground: Ground;
  /** From pixels to the coordinates that we write. */
  transform: Affine;
  legend: Legend | undefined;
}

/** Rows count downwards, so y is negated to keep a picture with no georeferencing the right way up, as QGIS does. */
const UPRIGHT: Affine = [0, 1, 0, 0, 0, -1];

export async function inputOf(raster: GivenRaster, { legend }: Options): Promise<Input> {
  const { source } = raster;
  const description = await withKeysBeside(await raster.describe(), raster.files, source.band);
  const { transform, crs } = description;
  return {
    source,
    raster,
    description,
    ground: await groundOf({ width: raster.width, height: raster.height, transform, crs }, source.path),
    transform: transform ?? UPRIGHT,
    legend: legend === undefined ? undefined : await (await import("../formats/legend/read.js")).readLegend(legend),
  };
}
