import { Failure } from "../../failure.js";
import type { ByteSource } from "./byte-source.js";
import { type Directory, readDirectories } from "./directory.js";
import { damaged, unsupported } from "./refusals.js";
import { countBands } from "./storage.js";
import { Tag } from "./tags.js";

/** Bits of NewSubfileType. */
const OVERVIEW = 1;
const MASK = 4;
const YCBCR = 6;
export const COLOUR_MODELS: Record<number, string | undefined> = {
  2: "an RGB",
  5: "a CMYK",
  6: "a YCbCr",
  8: "a CIELAB",
};

export interface Images {
  image: Directory;
  mask?: Directory;
  warnings: string[];
}

/** The first image at full resolution, and its mask. */
export async function findImages(source: ByteSource): Promise<Images> {
  let first: Directory | undefined;
  let image: Directory | undefined;
  let mask: Directory | undefined;
  const warnings: string[] = [];
  for await (const directory of readDirectories(source)) {
    first ??= directory;
    const kind = (await directory.number(Tag.NewSubfileType)) ?? 0;
    if (kind & OVERVIEW) continue;
    if (kind & MASK) {
      mask ??= directory;
    } else if (image) {
      warnings.push(`${source.name} holds several images. Only the first is read.`);
      break;
    } else {
      image = directory;
    }
  }
  if (image) return { image, mask, warnings };
  // An overview or a mask that was saved alone is an image like any other.
  if (first) return { image: first, warnings };
  throw damaged(source.name, "it holds no image");
}

export function refuseMissingBand(name: string, bands: number, asked?: number): void {
  if (asked !== undefined && !(Number.isInteger(asked) && asked >= 1 && asked <= bands)) {
    const [has, choice] =
      bands === 1 ? ["one band", "Leave out --band"] : [`${bands} bands`, `Give --band 1 to ${bands}`];
    throw new Failure("usage", `${name} has ${has}, so there is no band ${asked}. ${choice}.`);
  }
}

/** The band to read and the alpha band that hides its pixels, if any, both counted from 0. `asked` counts from 1. */
export async function chooseBand(
  image: Directory,
  asked?: number,
): Promise<{ band: number; alpha?: number; warnings: string[] }> {
  const { name } = image.source;
  const bands = await countBands(image);
  refuseMissingBand(name, bands, asked);
  const photometric = (await image.number(Tag.Photometric)) ?? 1;
  if (asked === undefined && bands >= 3 && COLOUR_MODELS[photometric]) {
    throw new Failure(
      "input",
      `${name} is ${COLOUR_MODELS[photometric]} image, not a class map. Classify it first or, ` +
        "if its bands do hold classes, choose one with --band.",
    );
  }
  if (photometric === YCBCR) {
    const [across, down] = await image.numbers(Tag.YCbCrSubSampling);
    if (across !== 1 || down !== 1) throw unsupported(name, "subsampled YCbCr colour");
  }

  const band = (asked ?? 1) - 1;
  // The tag describes the last bands; 1 and 2 are the two kinds of alpha.
  const extras = await image.numbers(Tag.ExtraSamples);
  const extra = extras.findIndex((kind) => kind === 1 || kind === 2);
  const alpha = extra >= 0 && extras.length < bands ? bands - extras.length + extra : undefined;
  const ambiguous = asked === undefined && bands - (alpha === undefined ? 0 : 1) > 1;
  return {
    band,
    alpha: alpha === band ? undefined : alpha,
    warnings: ambiguous ? [`${name} has ${bands} bands. Band 1 is read; choose another with --band.`] : [],
  };
}
