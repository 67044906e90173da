/** A tile's place along the Hilbert curve of its zoom. */
export function hilbertOf(zoom: number, column: number, row: number): number {
  let [x, y, place] = [column, row, 0];
  for (let size = (1 << zoom) >> 1; size > 0; size >>= 1) {
    const [right, down] = [x & size ? 1 : 0, y & size ? 1 : 0];
    place += size * size * ((3 * right) ^ down);
    if (down === 0) [x, y] = right ? [~y, ~x] : [y, x];
  }
  return place;
}

export function tileAt(zoom: number, place: number): [column: number, row: number] {
  let [x, y] = [0, 0];
  for (let size = 1, rest = place; size < 1 << zoom; size *= 2, rest = Math.floor(rest / 4)) {
    const right = (rest >> 1) & 1;
    const down = (rest ^ right) & 1;
    if (down === 0) [x, y] = right ? [size - 1 - y, size - 1 - x] : [y, x];
    x += size * right;
    y += size * down;
  }
  return [x, y];
}
