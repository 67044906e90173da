import type { Pixels, Samples } from "./raster.js";
import { NO_DATA, type RunsBuilder } from "./runs.js";

/** The distinct pixel values met so far, numbered in order of appearance. */
export class Palette {
  readonly values: number[] = [];
  private readonly codes = new Map<number, number>();
  // Looked up once a run, so a table on the value's low byte stands before the map.
  private readonly recentValue = new Float64Array(256).fill(Number.NaN);
  private readonly recentCode = new Int32Array(256);
  private readonly nodata: number | undefined;
  private readonly admit: (value: number, count: number, x: number, y: number) => void;

  /** `admit` sees each new value with its place, and throws if it is no class. */
  constructor(nodata: number | undefined, admit: (value: number, count: number, x: number, y: number) => void) {
    this.nodata = nodata;
    this.admit = admit;
  }

  codeOf(value: number, x: number, y: number): number {
    const slot = value & 255;
    if (this.recentValue[slot] === value) return this.recentCode[slot];
    if (Number.isNaN(value)) return NO_DATA;
    let code = value === this.nodata ? NO_DATA : this.codes.get(value);
    if (code === undefined) {
      code = this.values.length;
      this.admit(value, code + 1, x, y);
      // Adding zero turns a float's -0 into 0.
      this.values.push(value + 0);
      this.codes.set(value, code);
    }
    this.recentValue[slot] = value;
    this.recentCode[slot] = code;
    return code;
  }
}

/** Run-length encodes stretches of one window's pixels. */
export class Scanner {
  private readonly samples: Samples;
  private readonly mask: Uint8Array | undefined;
  private readonly palette: Palette;
  private readonly words: Int32Array;
  /** log2 of the samples in a word, and what repeats a sample across one; 0 for samples that fill a word. */
  private readonly shift: number;
  private readonly repeat: number;

  constructor({ samples, mask }: Pixels, palette: Palette) {
    this.samples = samples;
    this.mask = mask;
    this.palette = palette;
    this.words = new Int32Array(samples.buffer, samples.byteOffset, samples.byteLength >> 2);
    this.shift = Math.max(0, 3 - samples.BYTES_PER_ELEMENT);
    this.repeat = [0, 0x00010001, 0x01010101][this.shift];
  }

  /** Adds `length` pixels from index `first` as one row of `runs`. They start at column `x` of row `y`. */
  scanRow(first: number, length: number, x: number, y: number, runs: RunsBuilder): void {
    const { samples, mask, palette } = this;
    const stop = first + length;
    for (let at = first; at < stop; ) {
      let end = at + 1;
      if (mask?.[at] === 0) {
        while (end < stop && mask[end] === 0) end++;
        runs.add(end - first, NO_DATA);
      } else {
        if (mask) while (end < stop && mask[end] !== 0 && samples[end] === samples[at]) end++;
        else end = this.endOfRun(at, stop);
        runs.add(end - first, palette.codeOf(samples[at], x + at - first, y));
      }
      at = end;
    }
  }

  private endOfRun(start: number, stop: number): number {
    const { samples, words, shift } = this;
    const value = samples[start];
    let at = start + 1;
    if (shift > 0) {
      const withinWord = (1 << shift) - 1;
      for (; (at & withinWord) !== 0; at++) if (at === stop || samples[at] !== value) return at;
      const pattern = Math.imul(value & (shift === 2 ? 0xff : 0xffff), this.repeat);
      const lastWord = (stop >> shift) - 1;
      let word = at >> shift;
      while (word < lastWord && ((words[word] ^ pattern) | (words[word + 1] ^ pattern)) === 0) word += 2;
      at = word << shift;
    }
    while (at < stop && samples[at] === value) at++;
    return at;
  }
}
