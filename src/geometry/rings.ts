/** Twice the signed area of the ring of the vertices `from` up to `to`. */
export function ringArea(xy: Float64Array, from: number, to: number): number {
  const x = xy[2 * from];
  const y = xy[2 * from + 1];
  let area = 0;
  for (let i = 2 * from + 2; i < 2 * to - 2; i += 2)
    area += (xy[i] - x) * (xy[i + 3] - y) - (xy[i + 2] - x) * (xy[i + 1] - y);
  return area;
}

export function reverseVertices(xy: Float64Array, first: number, last: number): void {
  for (let i = 2 * first, j = 2 * last; i < j; i += 2, j -= 2) {
    const x = xy[i];
    const y = xy[i + 1];
    xy[i] = xy[j];
    xy[i + 1] = xy[j + 1];
    xy[j] = x;
    xy[j + 1] = y;
  }
}
