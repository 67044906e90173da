/** UTF-8 text in a growing buffer, since one polygon can be longer than the longest string. */
export interface Text {
  bytes: Buffer;
  length: number;
}

const ZERO = 48;
const MINUS = 45;
const POINT = 46;
const COMMA = 44;
const OPEN = 91;
const CLOSE = 93;
/** Two shortest round-trip doubles, with their punctuation. */
const LONGEST_POSITION = 56;

export function emptyText(): Text {
  return { bytes: Buffer.allocUnsafeSlow(1 << 16), length: 0 };
}

function reserve(text: Text, count: number): void {
  if (text.length + count <= text.bytes.length) return;
  const bytes = Buffer.allocUnsafeSlow(Math.max(text.length + count, 2 * text.bytes.length));
  text.bytes.copy(bytes, 0, 0, text.length);
  text.bytes = bytes;
}

export function write(text: Text, string: string): void {
  reserve(text, 3 * string.length);
  // Node's own encoder costs more to call than a short string costs to copy.
  for (let i = 0; i < string.length; i++) {
    const code = string.charCodeAt(i);
    if (code > 127) {
      text.length += text.bytes.write(string.slice(i), text.length, 3 * (string.length - i));
      return;
    }
    text.bytes[text.length++] = code;
  }
}

/**
 * Writes a closed ring from the vertices `from` up to `to`. With `decimals`, the coordinates are whole numbers of
 * that last decimal, and need no conversion to strings; without, they are written exactly.
 */
export function writeRing(text: Text, xy: Float64Array, from: number, to: number, decimals?: number): void {
  for (let i = from; i <= to; i++) {
    const at = 2 * (i < to ? i : from);
    reserve(text, LONGEST_POSITION);
    text.bytes[text.length++] = i === from ? OPEN : COMMA;
    text.bytes[text.length++] = OPEN;
    if (decimals === undefined) write(text, `${xy[at]},${xy[at + 1]}`);
    else {
      writeDegrees(text, xy[at], decimals);
      text.bytes[text.length++] = COMMA;
      writeDegrees(text, xy[at + 1], decimals);
    }
    reserve(text, 2);
    text.bytes[text.length++] = CLOSE;
  }
  text.bytes[text.length++] = CLOSE;
}

const POWERS = Float64Array.from({ length: 14 }, (_, exponent) => Number(`1e${exponent}`));

/** Takes 6 to 13 decimals. The fraction is split in two, so that each part is divided as a 32-bit integer. */
function writeDegrees(text: Text, steps: number, decimals: number): void {
  const { bytes } = text;
  let at = text.length;
  if (steps < 0) bytes[at++] = MINUS;
  const size = Math.abs(steps);
  const whole = Math.floor(size / POWERS[decimals]) | 0;
  const fraction = size - whole * POWERS[decimals];
  const high = Math.floor(fraction / 1e6) | 0;
  at = writeDigits(bytes, at, whole, whole > 99 ? 3 : whole > 9 ? 2 : 1);
  if (fraction > 0) {
    bytes[at++] = POINT;
    at = writeDigits(bytes, at, high, decimals - 6);
    at = writeDigits(bytes, at, (fraction - high * 1e6) | 0, 6);
    while (bytes[at - 1] === ZERO) at--;
  }
  text.length = at;
}

function writeDigits(bytes: Buffer, at: number, value: number, count: number): number {
  let rest = value;
  for (let i = at + count - 1; i >= at; i--) {
    const tens = (rest / 10) | 0;
    bytes[i] = ZERO + rest - tens * 10;
    rest = tens;
  }
  return at + count;
}
