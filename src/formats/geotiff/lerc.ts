import { createRequire } from "node:module";
import type { Samples } from "../../raster/raster.js";
import { type Codec, overrun } from "./codec.js";
import type { Storage } from "./storage.js";
import { SampleFormat } from "./tags.js";

/** The part of the lerc package that we use. It ships no types. */
interface Lerc {
  decode(
    blob: ArrayBuffer,
    options: { returnPixelInterleavedDims: boolean },
  ): { pixels: Samples[]; mask?: Uint8Array | null };
}

const lerc: Lerc = createRequire(import.meta.url)("lerc");

/** Bits by LERC's number for a data type. */
const TYPE_BITS = [8, 8, 16, 16, 32, 32, 32, 64];

/** The library allocates whatever a blob claims, so its header is held against the TIFF's first. */
function checkHeader(blob: Uint8Array, storage: Storage, size: number): { depth: number; length: number } {
  const header = Buffer.from(blob.buffer, blob.byteOffset, blob.length);
  if (header.length < 58 || header.toString("latin1", 0, 6) !== "Lerc2 ") throw new Error("it is not LERC 2");
  const version = header.readInt32LE(6);
  const shape = version >= 3 ? 14 : 10;
  const [rows, columns] = [header.readUInt32LE(shape), header.readUInt32LE(shape + 4)];
  const depth = version >= 4 ? header.readUInt32LE(shape + 8) : 1;
  const counts = shape + (version >= 4 ? 12 : 8);
  const length = header.readUInt32LE(counts + 8);
  const bits = TYPE_BITS[header.readUInt32LE(counts + 12)];
  const alphaInMask = depth === storage.stride - 1 && depth > 0 && bits === 8;
  if (columns !== storage.blockWidth || bits !== storage.bits || (depth !== storage.stride && !alphaInMask)) {
    throw new Error("its LERC header does not match the image");
  }
  if (rows * storage.rowBytes > size) throw overrun();
  if (length > blob.length) throw new Error("its LERC data ends early");
  return { depth, length };
}

/** libtiff stores an alpha band of only 0 and 255 as LERC's mask. */
function withAlpha(samples: Samples, depth: number, mask?: Uint8Array | null): Uint8Array {
  const pixels = samples.length / depth;
  const bytes = new Uint8Array(pixels * (depth + 1));
  for (let pixel = 0, from = 0, to = 0; pixel < pixels; pixel++) {
    for (let band = 0; band < depth; band++) bytes[to++] = samples[from++];
    bytes[to++] = !mask || mask[pixel] ? 255 : 0;
  }
  return bytes;
}

/** `wrapping` is the compression applied on top of LERC's, if any. */
export function lercCodec(storage: Storage, wrapping?: Codec): Codec {
  return {
    decode(stored, size) {
      const blob = wrapping ? wrapping.decode(stored, 2 * size + 1024) : stored;
      const { depth, length } = checkHeader(blob, storage, size);
      const { pixels, mask } = lerc.decode(new Uint8Array(blob.subarray(0, length)).buffer, {
        returnPixelInterleavedDims: true,
      });
      const [samples] = pixels;
      if (depth < storage.stride) return withAlpha(samples, depth, mask);
      if (mask && storage.format === SampleFormat.Float) {
        for (let i = 0; i < samples.length; i++) if (!mask[Math.floor(i / depth)]) samples[i] = Number.NaN;
      }
      return new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength);
    },
  };
}
