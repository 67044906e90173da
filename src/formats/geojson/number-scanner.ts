const PLUS = 43;
const MINUS = 45;
const DOT = 46;
const ZERO = 48;
const NINE = 57;
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** Reads decimal numbers from bytes, rounded correctly, and mostly without making a string. */
export class NumberScanner {
  value = 0.5;
  /** Whether it was written with neither a point nor an exponent. */
  isWhole = false;
  start = 0;

  /** Returns where the number ends, or -1 if none begins at `start`. */
  scan(bytes: Buffer, start: number, end: number): number {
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
    this.value = exact
      ? (negative ? -whole : whole) / POWERS_OF_TEN[point < 0 ? 0 : digits - point]
      : Number(bytes.toString("latin1", start, at));
    this.isWhole = plain && point < 0;
    this.start = start;
    return digits === 0 || Number.isNaN(this.value) ? -1 : at;
  }
}
