import type { FilePool, RasterFile } from "../formats/raster/file.js";
import type { Window } from "../geometry/affine.js";
import type { Alignment } from "../raster/aligned.js";
import { type Cutout, cutoutReader, inWhole } from "../raster/cutout.js";
import type { Mosaic } from "../raster/mosaic.js";
import type { PixelReader } from "../raster/raster.js";
import { spansWithin } from "../raster/spans.js";

/** All that any thread needs to read a raster's pixels. Plain data. */
export interface RasterSource {
  /** As messages and summaries give it. */
  path: string;
  /** As the user set them. */
  band?: number;
  nodata?: number;
  stored: RasterFile | Mosaic<RasterFile>;
  /** Set if it is resampled to another grid, which the `aoi` is then a part of. */
  aligned?: Alignment;
  aoi?: Cutout;
}

export async function openSource({ stored, aligned, aoi }: RasterSource, files: FilePool): Promise<PixelReader> {
  const own =
    "pieces" in stored
      ? { ...stored, read: (await import("../raster/mosaic.js")).mosaicReader(stored, files.open) }
      : await files.open(stored);
  const whole = aligned ? await (await import("../raster/aligned.js")).alignedReader(own, aligned) : own;
  const { blockWidth, blockHeight, nodata } = whole;
  const { width, height } = aoi?.frame ?? whole;
  return { width, height, blockWidth, blockHeight, nodata, read: aoi ? cutoutReader(whole, aoi) : whole.read };
}

/** Returns a function that cuts a source down to what one window needs, since every job carries a copy. */
export async function narrower(source: RasterSource): Promise<(window: Window) => RasterSource> {
  const { stored, aoi } = source;
  const find =
    "pieces" in stored && !source.aligned
      ? (await import("../raster/mosaic.js")).pieceFinder(stored.pieces)
      : undefined;
  return (asked) => {
    const window = aoi ? inWhole(aoi, asked) : asked;
    return {
      ...source,
      stored: find ? { ...stored, pieces: find(window) } : stored,
      aoi: aoi && { frame: aoi.frame, spans: spansWithin(aoi.spans, window) },
    };
  };
}
