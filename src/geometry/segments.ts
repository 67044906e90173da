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

/** Whether the angle at o between a and b is under the acute angle whose squared cosine is given. */
export function isSharp(
  ox: number,
  oy: number,
  ax: number,
  ay: number,
  bx: number,
  by: number,
  cosine2: number,
): boolean {
  const ux = ax - ox;
  const uy = ay - oy;
  const vx = bx - ox;
  const vy = by - oy;
  const dot = ux * vx + uy * vy;
  return dot > 0 && dot * dot > cosine2 * (ux * ux + uy * uy) * (vx * vx + vy * vy);
}
