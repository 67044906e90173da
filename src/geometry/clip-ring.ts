/** One side of a line along which x (axis 0) or y (axis 1) is constant. `side` is -1 for the lesser values, or 1. */
export interface HalfPlane {
  axis: number;
  line: number;
  side: number;
}

/**
 * Writes to `out`, from `at` on, what a ring has in a half-plane or on its line, and returns where that ends. It may be
 * twice as long. The ring is the numbers `from` up to `to`, without its closing vertex, and its pieces stay joined along
 * the line. With a `step`, it crosses the line at multiples of that.
 */
export function clipRingInto(
  xy: Float64Array,
  from: number,
  to: number,
  { axis, line, side }: HalfPlane,
  out: Float64Array,
  at: number,
  step = 0,
): number {
  let end = at;
  for (let i = from, before = to - 2; i < to; before = i, i += 2) {
    const offset = xy[i + axis] - line;
    if (offset < 0 ? xy[before + axis] > line : offset > 0 && xy[before + axis] < line) {
      // Neighbours take an edge in opposite directions, and must arrive at the same bits.
      const low = offset < 0 ? i : before;
      const high = offset < 0 ? before : i;
      const share = (line - xy[low + axis]) / (xy[high + axis] - xy[low + axis]);
      out[end + axis] = line;
      out[end + 1 - axis] = onStep(xy[low + 1 - axis] + share * (xy[high + 1 - axis] - xy[low + 1 - axis]), step);
      end += 2;
    }
    if (side * offset < 0) continue;
    out[end++] = xy[i];
    out[end++] = xy[i + 1];
  }
  return end;
}

export function onStep(value: number, step: number): number {
  return step > 0 ? Math.round(value / step) * step : value;
}
