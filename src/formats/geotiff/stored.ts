import type { Stored } from "../../raster/raster.js";
import { COLOUR_MODELS } from "./contents.js";
import type { Directory } from "./directory.js";
import { countBands, type Storage } from "./storage.js";
import { Tag } from "./tags.js";

const CODECS: Record<number, string> = {
  1: "none",
  5: "LZW",
  8: "Deflate",
  32773: "PackBits",
  32946: "Deflate",
  34887: "LERC",
  50000: "ZSTD",
};
/** By TIFF's sample format. */
const SAMPLE_KINDS = ["", "uint", "int", "float"];

export async function storedAs(image: Directory, storage: Storage, masked: boolean): Promise<Stored> {
  const bands = await countBands(image);
  const colourModel = COLOUR_MODELS[(await image.number(Tag.Photometric)) ?? 1];
  return {
    format: "GeoTIFF",
    bands,
    picture: bands >= 3 && colourModel ? `${colourModel} image` : undefined,
    sample: SAMPLE_KINDS[storage.format] + storage.bits,
    blocks: { kind: storage.tiled ? "tiles" : "strips", width: storage.blockWidth, height: storage.blockHeight },
    codec: CODECS[(await image.number(Tag.Compression)) ?? 1],
    masked,
  };
}
