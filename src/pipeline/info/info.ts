import { statSync } from "node:fs";
import { Failure } from "../../failure.js";
import { openInput, readSmall } from "../../formats/siblings.js";
import type { RasterInfo, VectorInfo } from "../../report/info.js";
import type { Options } from "../options.js";
import type { Observer, Resources } from "../workshop.js";

/** A TIFF, an Esri ASCII grid and a VRT. */
const RASTER_START = /^(II[*+]\0|MM\0[*+])|^\W*(n(cols|rows)|[xy]llc|cellsize)|<VRTDataset/i;
const RASTER_NAME = /\.(g?tiff?|asc|grd|vrt|img|jp2|png|jpe?g|nc|hdf)$/i;

/** What we understand of a raster, which may be several files, or of one vector file. */
export async function describeFile(
  names: string[],
  options: Options & Resources,
  observer: Observer = {},
): Promise<RasterInfo | VectorInfo> {
  if (!names.some(isVector)) return (await import("./raster.js")).rasterInfo(names, options, observer);
  if (names.length > 1) {
    throw new Failure(
      "usage",
      `${names.find(isVector)} is not a raster, and only rasters join into one map.\nName one file.`,
    );
  }
  return (await import("./vector.js")).vectorInfo(names[0], options);
}

/** What is not a file here may be a pattern or the address of a raster. */
function isVector(name: string): boolean {
  if (/^postgres(ql)?:/i.test(name)) return true;
  if (RASTER_NAME.test(name) || !isFile(name)) return false;
  return !RASTER_START.test(readSmall(openInput(name), 1024));
}

function isFile(name: string): boolean {
  try {
    return statSync(name).isFile();
  } catch {
    return false;
  }
}
