import { createByteFile } from "../byte-file.js";
import type { Chunk, LayerFormat } from "../layer-format.js";
import { featureEncoder } from "./encode.js";

/** GeoJSON's features with no collection around them, one a line. */
export const geojsonSequence: LayerFormat = {
  async encoder(schema) {
    const encode = await featureEncoder(schema);
    return (features) => ({ text: asLines(bytesOf(encode(features).text)) });
  },
  async create(path) {
    const file = createByteFile(path);
    return {
      async begin() {},
      append: async ({ text }) => file.append(bytesOf(text)),
      async end() {},
      close: async () => file.close(),
      abandon: file.discard,
    };
  },
};

const NEWLINE = 10;

function bytesOf({ buffer, byteOffset, byteLength }: Chunk[string]): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength);
}

/** In place. In a collection each feature follows a comma and a newline. */
function asLines(text: Buffer): Uint8Array {
  let length = 0;
  for (let from = 2; from < text.length; ) {
    const next = text.indexOf(NEWLINE, from);
    const to = next < 0 ? text.length : next - 1;
    text.copyWithin(length, from, to);
    length += to - from;
    text[length++] = NEWLINE;
    from = to + 2;
  }
  return new Uint8Array(text.buffer, text.byteOffset, length);
}
