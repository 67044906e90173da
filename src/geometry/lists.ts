/** Growable typed arrays, for results whose length is not known beforehand. */

export class IntList {
  items: Int32Array;
  length = 0;

  constructor(capacity = 64) {
    this.items = new Int32Array(Math.max(capacity, 4));
  }

  push(item: number): void {
    if (this.length === this.items.length) {
      const grown = new Int32Array(this.length * 2);
      grown.set(this.items);
      this.items = grown;
    }
    this.items[this.length++] = item;
  }

  toArray(): Int32Array {
    return this.items.slice(0, this.length);
  }
}

/** Items grouped by key: those of key k are `items[start[k]]` up to `items[start[k + 1]]`, in their first order. */
export interface Groups {
  start: Int32Array;
  items: Int32Array;
}

/** A counting sort of the indexes of `keys`. Negative keys are left out. */
export function groupByKey(keys: Int32Array, keyCount: number): Groups {
  const start = new Int32Array(keyCount + 2);
  for (let i = 0; i < keys.length; i++) if (keys[i] >= 0) start[keys[i] + 2]++;
  for (let key = 2; key < start.length; key++) start[key] += start[key - 1];
  const items = new Int32Array(start[keyCount + 1]);
  for (let i = 0; i < keys.length; i++) if (keys[i] >= 0) items[start[keys[i] + 1]++] = i;
  return { start: start.subarray(0, keyCount + 1), items };
}

/** One array from each item, end to end. */
export function concatenate<Item, T extends Int32Array | Uint32Array | Uint8Array | Float64Array>(
  Type: new (length: number) => T,
  items: Item[],
  arrayOf: (item: Item) => ArrayLike<number>,
): T {
  const arrays = items.map(arrayOf);
  const starts = startsOf(arrays.map((array) => array.length));
  const whole = new Type(starts[arrays.length]);
  for (const [index, array] of arrays.entries()) whole.set(array, starts[index]);
  return whole;
}

/** Where each of these lengths starts when they are laid end to end, and last their sum. */
export function startsOf(lengths: number[]): number[] {
  const starts = [0];
  for (const length of lengths) starts.push(starts[starts.length - 1] + length);
  return starts;
}

export function addTo(sums: Float64Array, terms: ArrayLike<number>): void {
  for (let i = 0; i < sums.length; i++) sums[i] += terms[i];
}

/** `table[index]` for each of the indexes. A typed array's own `map` is several times slower. */
export function pick(table: Int32Array, indexes: ArrayLike<number>): Int32Array {
  const picked = new Int32Array(indexes.length);
  for (let i = 0; i < picked.length; i++) picked[i] = table[indexes[i]];
  return picked;
}
