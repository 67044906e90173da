import type { Window } from "../../geometry/affine.js";
import type { Fill, Pixels, Raster } from "../../raster/raster.js";
import { type Band, type Caches, openBand } from "./band.js";
import type { ByteSource, OpenSource } from "./byte-source.js";
import { reusableBytes } from "./codec.js";
import { loadCodec } from "./codecs.js";
import { chooseBand, findImages } from "./contents.js";
import type { Directory } from "./directory.js";
import { resolveNodata } from "./nodata.js";
import { damaged } from "./refusals.js";
import { readAux } from "./sidecars.js";
import { countBands, readStorage, type Storage } from "./storage.js";
import { storedAs } from "./stored.js";

export interface BandOptions extends Pick<Caches, "cacheBytes"> {
  /** Counts from 1. */
  band?: number;
  /** Overrides the file's. */
  nodata?: number;
}

async function openMask(directory: Directory, band: number, image: Storage, caches: Caches): Promise<Band> {
  // A mask has one band for all, or one for each.
  const storage = await readStorage(directory, band < (await countBands(directory)) ? band : 0);
  if (storage.width !== image.width || storage.height !== image.height) {
    const sizes = `${storage.width} x ${storage.height} pixels, and the image ${image.width} x ${image.height}`;
    throw damaged(directory.source.name, `the mask has ${sizes}`);
  }
  return openBand(storage, await loadCodec(directory, storage), { sparse: 0 }, caches);
}

function maskedReader(values: Band, mask: Band | undefined, nodata = Number.NaN): Raster["read"] {
  const lend = reusableBytes();
  return async (window: Window): Promise<Pixels | Fill> => {
    const shown = mask ? await mask.read(window) : 1;
    if (shown === 0) return { fill: nodata };
    const content = await values.read(window);
    if (typeof shown === "number") return typeof content === "number" ? { fill: content } : { samples: content };
    const samples = typeof content === "number" ? values.filled(window, content) : content;
    if (shown instanceof Uint8Array) return { samples, mask: shown };
    const bytes = lend(shown.length);
    for (let i = 0; i < shown.length; i++) bytes[i] = shown[i] === 0 ? 0 : 1;
    return { samples, mask: bytes };
  };
}

/** Opens one band of a GeoTIFF, with its sidecar files. What cannot be read exactly is refused with a Failure. */
export async function openTiff(source: ByteSource, open: OpenSource, options: BandOptions & Caches): Promise<Raster> {
  const path = source.name;
  let maskFile: ByteSource | undefined;
  let values: Band | undefined;
  let mask: Band | undefined;
  async function close(): Promise<void> {
    for (const part of [values, mask, maskFile, source]) await part?.close();
  }

  try {
    const images = await findImages(source);
    const { image } = images;
    const { band, alpha, warnings } = await chooseBand(image, options.band);
    const storage = await readStorage(image, band);
    const sidecar = await readAux(open, path, band, "NoDataValue");
    const nodata = await resolveNodata(image, storage, sidecar, options.nodata);
    values = openBand(storage, await loadCodec(image, storage), nodata, options);

    if (!images.mask) maskFile = (await open(`${path}.msk`)) ?? (await open(`${path}.MSK`));
    const maskImage = maskFile ? (await findImages(maskFile)).image : images.mask;
    if (maskImage) mask = await openMask(maskImage, band, storage, options);
    else if (alpha !== undefined) mask = await openMask(image, alpha, storage, options);

    return {
      width: storage.width,
      height: storage.height,
      blockWidth: storage.blockWidth,
      blockHeight: values.blockHeight,
      nodata: nodata.value,
      read: maskedReader(values, mask, nodata.value),
      async describe(crs) {
        const aux = await readAux(open, path, band);
        const place = await (await import("./georeference.js")).readGeoreference(image, aux, open, crs);
        const classes = await (await import("./classes.js")).readClasses(path, aux, { directory: image, band });
        const all = [images.warnings, warnings, nodata.warnings, place.warnings, classes.warnings];
        const stored = await storedAs(image, storage, mask !== undefined);
        return {
          ...place,
          ...classes,
          stored,
          alphaBand: alpha && alpha + 1,
          warnings: [...all.flat(), ...(aux.warnings ?? [])],
        };
      },
      close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}
