/** A well-mixed number from 0 up to 1. It breaks ties with no drift in scan order, and the same way in every run. */
export function hashToUnit(key: number): number {
  let h = Math.imul(key ^ (key >>> 16), 0x7feb352d);
  h = Math.imul(h ^ (h >>> 15), 0x846ca68b);
  return ((h ^ (h >>> 16)) >>> 0) / 2 ** 32;
}
