import type { Corridor } from "./corridor.js";
import type { Edit, Mesh } from "./mesh.js";
import { MOMENTS } from "./original.js";

/** Holds a vertex in place where its two segments are nearly in line, and say nothing of where along them it goes. */
const DAMPING = Number(process.env.MU ?? 0.1);

/**
 * How closely segments follow the original: the squared distance from a segment's line, integrated along its
 * stretch. With the original's moments that takes a few multiplications, however long the stretch.
 */
export class Fit {
  /** By segment. */
  readonly error: Float64Array;
  /** Of the two segments of the edit last measured. */
  errorBefore = 0.5;
  errorAfter = 0.5;
  private readonly mesh: Mesh;
  private readonly corridor: Corridor;
  /** Up to the edit's start, anchor and stop. */
  private readonly moments = new Float64Array(3 * MOMENTS);

  /** The mesh must still be the original. */
  constructor(mesh: Mesh, corridor: Corridor) {
    this.mesh = mesh;
    this.corridor = corridor;
    this.error = new Float64Array(mesh.next.length);
  }

  /**
   * Measures an edit whose anchor is set. With `move` its new vertex first takes one Gauss-Newton step towards
   * the least error: anywhere, or along the line on which it keeps the area on both sides.
   */
  measure(edit: Edit, move: Move): void {
    const { moments: m } = this;
    const { original, xPerX, xPerY, yPerY } = this.corridor;
    const { xy } = this.mesh;
    const { first, last, start, stop } = edit;
    const split = edit.bent ? edit.anchor : stop;
    const head = original.arcStart[this.mesh.arc[first]];
    for (let i = 0; i < 3; i++) {
      const place = i === 0 ? start : i === 1 ? split : stop;
      original.integrate(head, place | 0, place - (place | 0), m, i * MOMENTS);
    }
    const x0 = original.xy[2 * head];
    const y0 = original.xy[2 * head + 1];
    const ax = xPerX * xy[2 * first] + xPerY * xy[2 * first + 1] - x0;
    const ay = yPerY * xy[2 * first + 1] - y0;
    const dx = xPerX * xy[2 * last] + xPerY * xy[2 * last + 1] - x0;
    const dy = yPerY * xy[2 * last + 1] - y0;
    const ex = edit.bent ? xPerX * edit.x + xPerY * edit.y - x0 : dx;
    const ey = edit.bent ? yPerY * edit.y - y0 : dy;

    // The second moments of each stretch about the end of its segment that stays put.
    const axx = m[9] - m[3] - ax * (2 * (m[7] - m[1]) - ax * (m[6] - m[0]));
    const axy = m[10] - m[4] - ax * (m[8] - m[2]) - ay * (m[7] - m[1] - ax * (m[6] - m[0]));
    const ayy = m[11] - m[5] - ay * (2 * (m[8] - m[2]) - ay * (m[6] - m[0]));
    const dxx = m[15] - m[9] - dx * (2 * (m[13] - m[7]) - dx * (m[12] - m[6]));
    const dxy = m[16] - m[10] - dx * (m[14] - m[8]) - dy * (m[13] - m[7] - dx * (m[12] - m[6]));
    const dyy = m[17] - m[11] - dy * (2 * (m[14] - m[8]) - dy * (m[12] - m[6]));
    let ux = ex - ax;
    let uy = ey - ay;
    let vx = ex - dx;
    let vy = ey - dy;

    if (move !== STAY) {
      // A step s turns segment u by (u x s) / |u|², against the stiffness and with the torque of its stretch.
      const perU = 1 / (ux * ux + uy * uy + 1e-30);
      const perV = 1 / (vx * vx + vy * vy + 1e-30);
      const stiffU = (ux * ux * axx + 2 * ux * uy * axy + uy * uy * ayy) * perU * perU * perU;
      const stiffV = (vx * vx * dxx + 2 * vx * vy * dxy + vy * vy * dyy) * perV * perV * perV;
      const torqueU = (ux * uy * (ayy - axx) + (ux * ux - uy * uy) * axy) * perU * perU;
      const torqueV = (vx * vy * (dyy - dxx) + (vx * vx - vy * vy) * dxy) * perV * perV;
      const xx = stiffU * uy * uy + stiffV * vy * vy + DAMPING;
      const cross = -stiffU * ux * uy - stiffV * vx * vy;
      const yy = stiffU * ux * ux + stiffV * vx * vx + DAMPING;
      const pullX = -torqueU * uy - torqueV * vy;
      const pullY = torqueU * ux + torqueV * vx;
      let stepX = dx - ax;
      let stepY = dy - ay;
      let size = 0;
      if (move === ALONG)
        size =
          (pullX * stepX + pullY * stepY) /
          (xx * stepX * stepX + 2 * cross * stepX * stepY + yy * stepY * stepY + 1e-30);
      else {
        stepX = yy * pullX - cross * pullY;
        stepY = xx * pullY - cross * pullX;
        size = 1 / (xx * yy - cross * cross);
      }
      stepX *= size;
      stepY *= size;
      ux += stepX;
      uy += stepY;
      vx += stepX;
      vy += stepY;
      edit.y += stepY / yPerY;
      edit.x += (stepX - (xPerY * stepY) / yPerY) / xPerX;
    }
    this.errorBefore = (uy * uy * axx - 2 * ux * uy * axy + ux * ux * ayy) / (ux * ux + uy * uy + 1e-30);
    this.errorAfter = (vy * vy * dxx - 2 * vx * vy * dxy + vx * vx * dyy) / (vx * vx + vy * vy + 1e-30);
  }
}

/** Where a vertex may go to fit better. */
export const STAY = 0;
export const ALONG = 1;
export const ANYWHERE = 2;
export type Move = typeof STAY | typeof ALONG | typeof ANYWHERE;
