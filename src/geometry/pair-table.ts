/** Numbers distinct pairs of numbers in order of appearance. A `Map` would need a string for each, and holds too few. */
export class PairTable {
  count = 0;
  /** The pairs, by number. */
  readonly pairs: Float64Array;
  private readonly words: Int32Array;
  /** A pair's number + 1, or 0. */
  private readonly slots: Int32Array;

  constructor(most: number) {
    this.pairs = new Float64Array(2 * most + 2);
    this.words = new Int32Array(this.pairs.buffer);
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(1.3 * most + 2)));
  }

  numberOf(a: number, b: number): number {
    const { pairs, words, slots, count } = this;
    // Adding zero turns -0 into 0.
    pairs[2 * count] = a + 0;
    pairs[2 * count + 1] = b + 0;
    let hash = 0;
    for (let at = 4 * count; at < 4 * count + 4; at++) {
      hash = Math.imul(hash ^ words[at], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    for (let slot = hash & (slots.length - 1); ; slot = (slot + 1) & (slots.length - 1)) {
      const known = slots[slot] - 1;
      if (known < 0) {
        slots[slot] = count + 1;
        return this.count++;
      }
      if (pairs[2 * known] === a && pairs[2 * known + 1] === b) return known;
    }
  }
}
