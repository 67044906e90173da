import { type Codec, overrun, type Pieces, reusableBytes } from "./codec.js";

const CLEAR = 256;
const END = 257;
const FIRST_STRING = 258;
/** The strings that 12-bit codes can name. */
const STRINGS = 4096 - FIRST_STRING;
/** Each string is at most one byte longer than the one before, which bounds the output that the table refers to. */
const MAX_HISTORY = ((STRINGS + 1) * (STRINGS + 2)) / 2;
const PIECE = 2 ** 22;

/**
 * String k of the table is the output of the k-th code since the last Clear, and the byte after it. So the
 * table need only record where each code's output starts, and decoding a string is one copy.
 */
interface Decoder {
  starts: Int32Array;
  /** Codes since the last Clear, counted until the table is full. */
  codes: number;
  /** Bits that were read but not used yet are the low `held` bits of `buffer`. */
  buffer: number;
  held: number;
  read: number;
  written: number;
  ended: boolean;
}

function newDecoder(starts: Int32Array = new Int32Array(STRINGS + 2)): Decoder {
  return { starts, codes: 0, buffer: 0, held: 0, read: 0, written: 0, ended: false };
}

/** Decodes until the input ends or more than `pause` bytes are written. */
function expand(decoder: Decoder, input: Uint8Array, output: Uint8Array, pause: number): void {
  const { starts } = decoder;
  let { codes, buffer, held, read, written } = decoder;
  const words = new DataView(output.buffer, output.byteOffset, output.length);
  const size = output.length;
  while (written <= pause) {
    // TIFF widens its codes one string early.
    const width = codes < 254 ? 9 : codes < 766 ? 10 : codes < 1790 ? 11 : 12;
    while (held < width && read < input.length) {
      buffer = (buffer << 8) | input[read++];
      held += 8;
    }
    if (held < width) break;
    held -= width;
    const code = (buffer >>> held) & ((1 << width) - 1);
    if (code === CLEAR) {
      codes = 0;
      continue;
    }
    if (code === END) {
      decoder.ended = true;
      break;
    }
    if (codes <= STRINGS) starts[codes++] = written;
    if (code < CLEAR) {
      if (written === size) throw overrun();
      output[written++] = code;
      continue;
    }
    const string = code - FIRST_STRING;
    if (string + 1 >= codes) throw new Error("it uses an LZW code that is not defined");
    const from = starts[string];
    const length = starts[string + 1] - from;
    if (written + length >= size) throw overrun();
    if (length > 64 || written + length + 4 > size) output.copyWithin(written, from, from + length);
    // What a word copies too much is overwritten next.
    else for (let i = 0; i < length; i += 4) words.setInt32(written + i, words.getInt32(from + i, true), true);
    // Copied last, since the newest string ends with the first byte just written.
    output[written + length] = output[from + length];
    written += length + 1;
  }
  decoder.codes = codes;
  decoder.buffer = buffer;
  decoder.held = held;
  decoder.read = read;
  decoder.written = written;
}

/** Moves the output that the table refers to to the front, and forgets the rest. */
function keepHistory(decoder: Decoder, output: Uint8Array): void {
  const { starts, codes, written } = decoder;
  const first = codes === 0 ? written : starts[0];
  const end = codes > STRINGS ? starts[STRINGS] + 1 : written;
  if (first > 0) output.copyWithin(0, first, end);
  for (let code = 0; code < codes; code++) starts[code] -= first;
  decoder.written = end - first;
}

async function* stream(stored: Pieces): Pieces {
  const decoder = newDecoder();
  const output = new Uint8Array(MAX_HISTORY + PIECE + 2 * STRINGS);
  for await (const input of stored) {
    decoder.read = 0;
    for (let paused = true; paused; ) {
      const start = decoder.written;
      expand(decoder, input, output, start + PIECE);
      paused = decoder.written > start + PIECE;
      yield output.subarray(start, decoder.written);
      if (decoder.ended) return;
      keepHistory(decoder, output);
    }
  }
}

export function lzwCodec(): Codec {
  const { starts } = newDecoder();
  const lend = reusableBytes();
  return {
    decode(stored, size) {
      if (stored[0] === 0 && stored[1] & 1) throw new Error("it is not LZW, or is the kind from before TIFF 5");
      const decoder = newDecoder(starts);
      const output = lend(size);
      expand(decoder, stored, output, size);
      return output.subarray(0, decoder.written);
    },
    stream,
  };
}
