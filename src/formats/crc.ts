import zlib from "node:zlib";

/** The checksum of PNG and ZIP. Before 20.15 Node has it only at the end of a gzip stream. */
export function crc32(bytes: Uint8Array): number {
  if (zlib.crc32) return zlib.crc32(bytes);
  const stream = zlib.gzipSync(bytes, { level: 0 });
  return stream.readUInt32LE(stream.length - 8);
}
