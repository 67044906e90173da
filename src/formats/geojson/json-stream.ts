import { readSync } from "node:fs";
import { Failure } from "../../failure.js";

const [QUOTE, PLUS, COMMA, MINUS, DOT, ZERO, NINE, COLON, BACKSLASH] = Buffer.from('"+,-.09:\\');
export const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from("[]{}");
const END = -1;
const LONGEST_NUMBER = 400;
const LONGEST_VALUE = 1 << 28;
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** Python writes a missing number as NaN, and GDAL reads that. Here it becomes null, and so does Infinity. */
function parseLeniently(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return JSON.parse(text.replace(/("(?:[^"\\]|\\.)*")|NaN|-?Infinity/g, (_, quoted) => quoted ?? "null"));
  }
}

/** Reads JSON from a file piece by piece, since one geometry can be longer than the longest string. */
export class JsonStream {
  readonly path: string;
  private readonly descriptor: number;
  private bytes = Buffer.alloc(1 << 18);
  /** The file's offset of the buffer, and the part of the buffer not yet read. */
  private base = 0;
  private at = 0;
  private end = 0;

  constructor(path: string, descriptor: number) {
    this.path = path;
    this.descriptor = descriptor;
    if (this.fill(3) && this.bytes.readUIntBE(0, 3) === 0xefbbbf) this.at = 3;
  }

  get offset(): number {
    return this.base + this.at;
  }

  fail(expected: string): never {
    const ended = this.peek() === END;
    throw new Failure(
      "input",
      ended
        ? `${this.path} ends after ${this.offset} bytes, before its JSON does.\nWrite or copy it again.`
        : `${this.path} is not valid GeoJSON: byte ${this.offset} should begin ${expected}.\n` +
            `Convert it to a GeoPackage with "ogr2ogr", if that can read it.`,
    );
  }

  /** The next byte that is not white space, or -1. */
  peek(): number {
    while (this.at < this.end || this.fill(1)) {
      if (this.bytes[this.at] > 32) return this.bytes[this.at];
      this.at++;
    }
    return END;
  }

  /** Enters a list or an object, and says whether it has any item. */
  enter(open: number): boolean {
    if (this.peek() !== open) this.fail(open === OPEN_LIST ? "a list" : "an object");
    this.at++;
    return !this.skip(open + 2);
  }

  /** After an item, says whether another follows. If not, leaves the list or object. */
  more(close: number): boolean {
    if (this.skip(COMMA)) return true;
    return this.skip(close) ? false : this.fail(`"," or "${String.fromCharCode(close)}"`);
  }

  key(): string {
    const key = this.peek() === QUOTE ? String(this.value()) : this.fail("a member's name");
    return this.skip(COLON) ? key : this.fail('":"');
  }

  number(): number {
    this.peek();
    if (this.end - this.at < LONGEST_NUMBER) this.fill(LONGEST_NUMBER);
    const { bytes, end, at: start } = this;
    const negative = bytes[start] === MINUS;
    let at = negative ? start + 1 : start;
    let whole = 0;
    let digits = 0;
    let point = -1;
    let plain = true;
    for (; at < end; at++) {
      const byte = bytes[at];
      if (byte >= ZERO && byte <= NINE) {
        whole = whole * 10 + (byte - ZERO);
        digits++;
      } else if (byte === DOT && point < 0) point = digits;
      else if ((byte | 32) === 101 || byte === PLUS || byte === MINUS) plain = false;
      else break;
    }
    // The quotient of two exact doubles is rounded correctly, and much faster than parsing a string.
    const exact = plain && digits <= 22 && whole <= Number.MAX_SAFE_INTEGER;
    const value = exact
      ? (negative ? -whole : whole) / POWERS_OF_TEN[point < 0 ? 0 : digits - point]
      : Number(bytes.toString("latin1", start, at));
    if (digits === 0 || Number.isNaN(value)) this.fail("a number");
    this.at = at;
    return value;
  }

  /** Any value small enough to parse whole. */
  value(): unknown {
    this.peek();
    let length = 0;
    let depth = 0;
    let inText = false;
    for (; this.at + length < this.end || this.fill(length + 1); length++) {
      const byte = this.bytes[this.at + length];
      if (inText) {
        if (byte === BACKSLASH) length++;
        else inText = byte !== QUOTE;
      } else if (byte === QUOTE) inText = true;
      else if (byte === OPEN_LIST || byte === OPEN_OBJECT) depth++;
      else if (
        byte === CLOSE_LIST || byte === CLOSE_OBJECT ? depth-- === 0 : depth === 0 && (byte === COMMA || byte === COLON)
      )
        break;
    }
    try {
      const value = parseLeniently(this.bytes.toString("utf8", this.at, Math.min(this.at + length, this.end)));
      this.at += length;
      return value;
    } catch {
      if (this.at + length >= this.end) this.at = this.end;
      return this.fail("a value");
    }
  }

  private skip(byte: number): boolean {
    if (this.peek() !== byte) return false;
    this.at++;
    return true;
  }

  /** Tries to have `wanted` unread bytes in the buffer. */
  private fill(wanted: number): boolean {
    if (wanted > LONGEST_VALUE) this.fail("a value of ordinary length");
    const bytes = wanted > this.bytes.length ? Buffer.alloc(2 * wanted) : this.bytes;
    this.bytes.copy(bytes, 0, this.at, this.end);
    this.bytes = bytes;
    this.base += this.at;
    this.end -= this.at;
    this.at = 0;
    while (this.end < wanted) {
      const read = readSync(this.descriptor, bytes, this.end, bytes.length - this.end, this.base + this.end);
      if (read === 0) return false;
      this.end += read;
    }
    return true;
  }
}
