import { openGeoTiff } from "../formats/geotiff/open.js";
import type { Raster } from "../raster/raster.js";

/** All that any thread needs to read a raster's pixels. Plain data. */
export interface RasterSource {
  /** As messages and summaries give it. */
  path: string;
  band?: number;
  nodata?: number;
}

export function openSource({ path, band, nodata }: RasterSource): Promise<Raster> {
  return openGeoTiff(path, { band, nodata });
}
