import { deflateRawSync } from "node:zlib";
import { crc32 } from "../crc.js";

const [LOCAL_HEADER, CENTRAL_HEADER, END] = [0x04034b50, 0x02014b50, 0x06054b50];
const [VERSION, DEFLATED] = [20, 8];
/** 1 January 1980, the first that the format has, so that the same content gives the same bytes. */
const DATE = 0x21;

/** A ZIP archive of texts by their ASCII names, under 4 GB in all. */
export function zipOf(files: Record<string, string>): Buffer {
  const entries: Uint8Array[] = [];
  const directory: Uint8Array[] = [];
  let offset = 0;
  for (const [path, text] of Object.entries(files)) {
    const [name, content] = [Buffer.from(path), Buffer.from(text)];
    const packed = deflateRawSync(content, { level: 3 });
    const facts = Buffer.concat([
      shorts(VERSION, 0, DEFLATED, 0, DATE),
      longs(crc32(content), packed.length, content.length),
      shorts(name.length, 0),
    ]);
    directory.push(longs(CENTRAL_HEADER), shorts(VERSION), facts, shorts(0, 0, 0), longs(0, offset), name);
    entries.push(longs(LOCAL_HEADER), facts, name, packed);
    offset += 4 + facts.length + name.length + packed.length;
  }
  const listing = Buffer.concat(directory);
  const count = Object.keys(files).length;
  const end = [longs(END), shorts(0, 0, count, count), longs(listing.length, offset), shorts(0)];
  return Buffer.concat([...entries, listing, ...end]);
}

const shorts = (...values: number[]): Uint8Array => Uint8Array.from(values.flatMap((value) => [value, value >>> 8]));

const longs = (...values: number[]): Uint8Array => shorts(...values.flatMap((value) => [value, value >>> 16]));
