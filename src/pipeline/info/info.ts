import { Failure } from "../../failure.js";
import type { RasterInfo, VectorInfo } from "../../report/info.js";
import { isVector, vectorFileOf } from "../file-kind.js";
import type { Options } from "../options.js";
import type { Observer, Resources } from "../workshop.js";

/** What we understand of a raster, which may be several files, or of one vector file. */
export async function describeFile(
  given: string[],
  options: Options & Resources,
  observer: Observer = {},
): Promise<RasterInfo | VectorInfo> {
  const names = given.map(vectorFileOf);
  if (!names.some(isVector)) return (await import("./raster.js")).rasterInfo(names, options, observer);
  if (names.length > 1) {
    throw new Failure(
      "usage",
      `${names.find(isVector)} is not a raster, and only rasters join into one map.\nName one file.`,
    );
  }
  return (await import("./vector.js")).vectorInfo(names[0], options);
}
