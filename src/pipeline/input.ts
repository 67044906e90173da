import { type Ground, groundOf } from "../crs/ground.js";
import { openGeoTiff } from "../formats/geotiff/open.js";
import type { Affine } from "../geometry/affine.js";
import type { Legend } from "../legend/legend.js";
import type { Raster, RasterDescription } from "../raster/raster.js";
import type { RasterSource } from "./jobs/scan.js";
import type { Options } from "./options.js";

/** An open class map, and what is known of it before its pixels are read. */
export interface Input {
  source: RasterSource;
  raster: Raster;
  description: RasterDescription;
  ground: Ground;
  /** From pixels to the coordinates that we write. */
  transform: Affine;
  legend: Legend | undefined;
}

/** Rows count downwards, so y is negated to keep a picture with no georeferencing the right way up, as QGIS does. */
const UPRIGHT: Affine = [0, 1, 0, 0, 0, -1];

export function openRaster(path: string, { band, nodata }: Options): Promise<Raster> {
  return openGeoTiff(path, { band, nodata });
}

export async function inputOf(path: string, raster: Raster, { band, nodata, legend }: Options): Promise<Input> {
  const description = await raster.describe();
  const { transform, crs } = description;
  return {
    source: { path, band, nodata },
    raster,
    description,
    ground: await groundOf({ width: raster.width, height: raster.height, transform, crs }, path),
    transform: transform ?? UPRIGHT,
    legend: legend === undefined ? undefined : await (await import("../formats/legend/read.js")).readLegend(legend),
  };
}
