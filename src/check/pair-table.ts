const pair = new Float64Array(2);
const words = new Int32Array(pair.buffer);

/** Spreads a word's bits, so that sums of scrambled words make good hashes of sets. */
export function scramble(word: number): number {
  let hash = Math.imul(word ^ (word >>> 16) ^ 0x9e3779b9, 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

export function hashPair(a: number, b: number): number {
  // Adding zero turns -0 into 0.
  pair[0] = a + 0;
  pair[1] = b + 0;
  return scramble(scramble(words[0] ^ Math.imul(words[1], 0x2c1b3c6d)) ^ words[2] ^ Math.imul(words[3], 0x297a2d39));
}

/** Numbers distinct pairs of numbers, such as points, in order of appearance. */
export class PairTable {
  /** Pair i is at 2i and 2i + 1. */
  keys: Float64Array;
  count = 0;
  /** A pair's number plus one. */
  private slots: Int32Array;

  constructor(expected = 0) {
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * expected + 16)));
    this.keys = new Float64Array(this.slots.length);
  }

  /** The pair's number, or -1. */
  find(a: number, b: number): number {
    return this.slots[this.slotOf(a, b)] - 1;
  }

  /** The pair's number, which is new if the pair is. */
  add(a: number, b: number): number {
    const slot = this.slotOf(a, b);
    if (this.slots[slot] !== 0) return this.slots[slot] - 1;
    this.keys[2 * this.count] = a;
    this.keys[2 * this.count + 1] = b;
    this.slots[slot] = ++this.count;
    if (2 * this.count === this.keys.length) this.grow();
    return this.count - 1;
  }

  isNew(a: number, b: number): boolean {
    const before = this.count;
    return this.add(a, b) === before;
  }

  private slotOf(a: number, b: number): number {
    const { slots, keys } = this;
    const mask = slots.length - 1;
    for (let slot = hashPair(a, b) & mask; ; slot = (slot + 1) & mask) {
      const entry = slots[slot];
      if (entry === 0 || (keys[2 * entry - 2] === a && keys[2 * entry - 1] === b)) return slot;
    }
  }

  private grow(): void {
    const keys = new Float64Array(this.keys.length * 2);
    keys.set(this.keys);
    this.keys = keys;
    this.slots = new Int32Array(keys.length);
    for (let i = 0; i < this.count; i++) this.slots[this.slotOf(keys[2 * i], keys[2 * i + 1])] = i + 1;
  }
}
