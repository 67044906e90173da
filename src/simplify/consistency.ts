import { Grid } from "../geometry/grid.js";
import { cross, isSharp, squaredDistance } from "../geometry/segments.js";
import { NONE } from "../topology/topology.js";
import type { Edit, Mesh } from "./mesh.js";

/** Boundaries that do not meet stay this many pixels apart, so no rounding or reprojection can make them cross. */
export const CLEARANCE = Number(process.env.CL ?? 0.125);

const cosine2 = (degrees: number): number => Math.cos((degrees * Math.PI) / 180) ** 2;
/** A sharper corner would look like a spike, and a narrower wedge at a node like a sliver. */
const SHARPEST_CORNER = cosine2(Number(process.env.SC ?? 30));
const NARROWEST_WEDGE = cosine2(Number(process.env.NW ?? 20));
/** From this length on, the sides of the narrowest wedge end farther apart than the clearance. */
const SHORTEST_SEGMENT = CLEARANCE / Math.sqrt(1 - NARROWEST_WEDGE);

/**
 * Keeps the map a clean subdivision with the same topology. Every edit is checked against the map as it is, so
 * the map is consistent at each step and nothing has to be repaired afterwards.
 */
export class Consistency {
  private readonly mesh: Mesh;
  private readonly width: number;
  private readonly height: number;
  private grid: Grid;
  /** The outline of what an edit sweeps over: the old vertices, then the new one. */
  private readonly swept = new Float64Array(10);
  private sweptLength = 0;

  constructor(mesh: Mesh, width: number, height: number) {
    this.mesh = mesh;
    this.width = width;
    this.height = height;
    this.grid = this.index();
  }

  /** Drops stale entries from the grid, and fits its cells to the segments, which grow as they become fewer. */
  reindex(): void {
    this.grid = this.index();
  }

  /**
   * An edit is safe if its segments keep clear of all others and it sweeps over none. A segment that neither
   * the old nor the new line crosses is swept whole or not at all, so its middle decides.
   */
  allows(edit: Edit): boolean {
    const { xy, next } = this.mesh;
    const { first, last, bent, x, y } = edit;
    const ax = xy[2 * first];
    const ay = xy[2 * first + 1];
    const dx = xy[2 * last];
    const dy = xy[2 * last + 1];
    if (ax === dx && ay === dy) return false;
    if (bent) {
      if (isShort(ax, ay, x, y) || isShort(x, y, dx, dy) || isSharp(x, y, ax, ay, dx, dy, SHARPEST_CORNER))
        return false;
    } else if (isShort(ax, ay, dx, dy)) return false;

    const swept = this.outline(edit);
    let left = ax;
    let right = ax;
    let top = ay;
    let bottom = ay;
    for (let i = 2; i < this.sweptLength; i += 2) {
      if (swept[i] < left) left = swept[i];
      else if (swept[i] > right) right = swept[i];
      if (swept[i + 1] < top) top = swept[i + 1];
      else if (swept[i + 1] > bottom) bottom = swept[i + 1];
    }
    left -= CLEARANCE;
    top -= CLEARANCE;
    right += CLEARANCE;
    bottom += CLEARANCE;
    this.grid.search(left, top, right, bottom);

    const second = next[first] === last ? first : next[first];
    const third = next[second] === last ? second : next[second];
    const { items, length } = this.grid.found;
    for (let i = 0; i < length; i++) {
      const other = items[i];
      const end = next[other];
      if (end === NONE || other === first || other === second || other === third) continue;
      const px = xy[2 * other];
      const qx = xy[2 * end];
      if ((px < left && qx < left) || (px > right && qx > right)) continue;
      const py = xy[2 * other + 1];
      const qy = xy[2 * end + 1];
      if ((py < top && qy < top) || (py > bottom && qy > bottom)) continue;
      const sharpest = end === first || other === last ? SHARPEST_CORNER : NARROWEST_WEDGE;
      if (
        bent
          ? this.clashes(other, ax, ay, x, y, sharpest) || this.clashes(other, dx, dy, x, y, sharpest)
          : this.clashes(other, ax, ay, dx, dy, sharpest)
      ) {
        return false;
      }
      if (this.sweeps((px + qx) / 2, (py + qy) / 2)) return false;
    }
    return true;
  }

  /** Follows an edit that the mesh has applied. */
  record(edit: Edit, added: number): void {
    this.enter(this.grid, edit.first);
    if (edit.bent) this.enter(this.grid, added);
  }

  /** Whether segment `other` crosses ab, comes too near it, or leaves an end of it at too sharp an angle. */
  private clashes(other: number, ax: number, ay: number, bx: number, by: number, sharpest: number): boolean {
    const { xy, next } = this.mesh;
    const px = xy[2 * other];
    const py = xy[2 * other + 1];
    const qx = xy[2 * next[other]];
    const qy = xy[2 * next[other] + 1];
    if (px === ax && py === ay) return isSharp(ax, ay, bx, by, qx, qy, sharpest);
    if (qx === ax && qy === ay) return isSharp(ax, ay, bx, by, px, py, sharpest);
    if (px === bx && py === by) return isSharp(bx, by, ax, ay, qx, qy, sharpest) || this.isNew(bx, by);
    if (qx === bx && qy === by) return isSharp(bx, by, ax, ay, px, py, sharpest) || this.isNew(bx, by);
    const sideP = cross(ax, ay, bx, by, px, py);
    const sideQ = cross(ax, ay, bx, by, qx, qy);
    const clear = CLEARANCE * CLEARANCE;
    if (sideP * sideQ > 0) {
      if (Math.min(sideP * sideP, sideQ * sideQ) > clear * ((bx - ax) ** 2 + (by - ay) ** 2)) return false;
    } else if (cross(px, py, qx, qy, ax, ay) * cross(px, py, qx, qy, bx, by) < 0) return true;
    return (
      squaredDistance(px, py, ax, ay, bx, by) < clear ||
      squaredDistance(qx, qy, ax, ay, bx, by) < clear ||
      squaredDistance(ax, ay, px, py, qx, qy) < clear ||
      squaredDistance(bx, by, px, py, qx, qy) < clear
    );
  }

  /** Whether a point is the edit's new vertex, which may not land on another vertex. */
  private isNew(x: number, y: number): boolean {
    return x === this.newX && y === this.newY;
  }
  private newX = 0.5;
  private newY = 0.5;

  private outline({ first, last, bent, x, y }: Edit): Float64Array {
    const { swept } = this;
    const { xy, next } = this.mesh;
    let at = 0;
    for (let vertex = first; ; vertex = next[vertex]) {
      swept[at++] = xy[2 * vertex];
      swept[at++] = xy[2 * vertex + 1];
      if (vertex === last) break;
    }
    if (bent) {
      swept[at++] = x;
      swept[at++] = y;
    }
    this.newX = bent ? x : Number.NaN;
    this.newY = y;
    this.sweptLength = at;
    return swept;
  }

  private sweeps(x: number, y: number): boolean {
    const { swept, sweptLength } = this;
    let winding = 0;
    for (let i = 0, j = sweptLength - 2; i < sweptLength; j = i, i += 2) {
      const rising = swept[i + 1] > y;
      if (rising === swept[j + 1] > y) continue;
      if (rising === cross(swept[j], swept[j + 1], swept[i], swept[i + 1], x, y) > 0) winding += rising ? 1 : -1;
    }
    return winding !== 0;
  }

  private index(): Grid {
    const { xy, next } = this.mesh;
    let count = 0;
    let length = 0;
    for (let vertex = 0; vertex < next.length; vertex++) {
      if (next[vertex] === NONE) continue;
      count++;
      length += Math.max(
        Math.abs(xy[2 * vertex] - xy[2 * next[vertex]]),
        Math.abs(xy[2 * vertex + 1] - xy[2 * next[vertex] + 1]),
      );
    }
    const cellSize = Math.max(
      (Number(process.env.CELL ?? 2) * length) / count,
      Math.sqrt((this.width * this.height) / (4 * count)),
    );
    const grid = new Grid(this.width, this.height, cellSize, next.length, count);
    for (let vertex = 0; vertex < next.length; vertex++) if (next[vertex] !== NONE) this.enter(grid, vertex);
    return grid;
  }

  private enter(grid: Grid, segment: number): void {
    const { xy, next } = this.mesh;
    grid.addSegment(segment, xy[2 * segment], xy[2 * segment + 1], xy[2 * next[segment]], xy[2 * next[segment] + 1]);
  }
}

function isShort(ax: number, ay: number, bx: number, by: number): boolean {
  return (bx - ax) * (bx - ax) + (by - ay) * (by - ay) < SHORTEST_SEGMENT * SHORTEST_SEGMENT;
}
