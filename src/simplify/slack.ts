/** A face that shrank below this share of its pixels would misstate them, however large the min area's slack. */
const LEAST_SHARE = 0.75;

/** The share of its area that a face must keep. One that is already under the min area is an exception to it. */
export function shareToKeep(area: number, minArea: number): number {
  // The last factor leaves room for rounding to a face of exactly the min area.
  return area < minArea ? LEAST_SHARE : Math.max(LEAST_SHARE, (minArea / area) * (1 - 1e-7));
}

/** What a patch can lose on top of all that `shareToKeep` lets its faces lose. */
export function spareArea(area: number, minArea: number): number {
  return Math.max(0, Math.min(area / 10, LEAST_SHARE * area - minArea));
}
