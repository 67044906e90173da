/** Twice the signed area of triangle abc: positive if c is left of ab. Not exact, so for use with a margin. */
export function cross(ax: number, ay: number, bx: number, by: number, cx: number, cy: number): number {
  return (bx - ax) * (cy - ay) - (by - ay) * (cx - ax);
}

/** The squared distance from point p to segment ab. */
export function squaredDistance(px: number, py: number, ax: number, ay: number, bx: number, by: number): number {
  const dx = bx - ax;
  const dy = by - ay;
  const x = px - ax;
  const y = py - ay;
  const along = x * dx + y * dy;
  if (along <= 0) return x * x + y * y;
  const length = dx * dx + dy * dy;
  if (along >= length) return (x - dx) * (x - dx) + (y - dy) * (y - dy);
  const across = x * dy - y * dx;
  return (across * across) / length;
}

// The functions below take vertices by number: V8 allocates for each fraction passed to a function it does not inline.

export function squaredLength(xy: Float64Array, a: number, b: number): number {
  const dx = xy[2 * b] - xy[2 * a];
  const dy = xy[2 * b + 1] - xy[2 * a + 1];
  return dx * dx + dy * dy;
}

/** Whether the angle at o between a and b is under the acute angle whose squared cosine is given. */
export function isSharp(xy: Float64Array, o: number, a: number, b: number, cosine2: number): boolean {
  const ux = xy[2 * a] - xy[2 * o];
  const uy = xy[2 * a + 1] - xy[2 * o + 1];
  const vx = xy[2 * b] - xy[2 * o];
  const vy = xy[2 * b + 1] - xy[2 * o + 1];
  const dot = ux * vx + uy * vy;
  return dot * Math.abs(dot) > cosine2 * (ux * ux + uy * uy) * (vx * vx + vy * vy);
}

/** Whether segments ab and pq cross, or come nearer to each other than `distance`. */
export function areNear(xy: Float64Array, a: number, b: number, p: number, q: number, distance: number): boolean {
  const ax = xy[2 * a];
  const ay = xy[2 * a + 1];
  const bx = xy[2 * b];
  const by = xy[2 * b + 1];
  const px = xy[2 * p];
  const py = xy[2 * p + 1];
  const qx = xy[2 * q];
  const qy = xy[2 * q + 1];
  const limit = distance * distance;
  const sideP = cross(ax, ay, bx, by, px, py);
  const sideQ = cross(ax, ay, bx, by, qx, qy);
  const sideA = cross(px, py, qx, qy, ax, ay);
  const sideB = cross(px, py, qx, qy, bx, by);
  // How far each segment stays to one side of the other's line; negative if it crosses that line.
  const offAB = (Math.abs(sideP + sideQ) - Math.abs(sideP - sideQ)) / 2;
  const offPQ = (Math.abs(sideA + sideB) - Math.abs(sideA - sideB)) / 2;
  const apart =
    +(offAB * Math.abs(offAB) > limit * squaredLength(xy, a, b)) |
    +(offPQ * Math.abs(offPQ) > limit * squaredLength(xy, p, q));
  if (apart) return false;
  if (offAB < 0 && offPQ < 0) return true;
  return (
    squaredDistance(px, py, ax, ay, bx, by) < limit ||
    squaredDistance(qx, qy, ax, ay, bx, by) < limit ||
    squaredDistance(ax, ay, px, py, qx, qy) < limit ||
    squaredDistance(bx, by, px, py, qx, qy) < limit
  );
}
