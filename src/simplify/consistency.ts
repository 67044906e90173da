import { Grid } from "../geometry/grid.js";
import { areNear, cross, isSharp, squaredLength } from "../geometry/segments.js";
import { NONE } from "../topology/topology.js";
import type { Edit, Mesh } from "./mesh.js";

/** Boundaries that do not meet stay this many pixels apart, so no rounding or reprojection can make them cross. */
const CLEARANCE = 0.2;

const cosine2 = (degrees: number): number => Math.cos((degrees * Math.PI) / 180) ** 2;
/** A sharper corner would look like a spike, and a narrower wedge at a node like a sliver. */
const SHARPEST_CORNER = cosine2(44);
const NARROWEST_WEDGE = cosine2(25);
/** From this squared length on, the sides of the narrowest wedge end farther apart than the clearance. */
const SHORTEST_SEGMENT = CLEARANCE ** 2 / (1 - NARROWEST_WEDGE);
const CELL = Number(process.env.CELL ?? 2);

/**
 * Keeps the map a clean subdivision with the same topology. Every edit is checked against the map as it is, so
 * the map is consistent at each step and nothing has to be repaired afterwards.
 */
export class Consistency {
  private readonly mesh: Mesh;
  private readonly width: number;
  private readonly height: number;
  private readonly grid: Grid;
  private readonly box = new Float64Array(4);

  constructor(mesh: Mesh, width: number, height: number) {
    this.mesh = mesh;
    this.width = width;
    this.height = height;
    this.grid = new Grid(mesh.next.length);
    this.reindex();
  }

  /** Drops stale entries from the grid, and fits its cells to the segments, which grow as they become fewer. */
  reindex(): void {
    const { xy, next } = this.mesh;
    let count = 0;
    let length = 0;
    for (let vertex = 0; vertex < next.length; vertex++) {
      if (next[vertex] === NONE) continue;
      count++;
      length +=
        Math.abs(xy[2 * vertex] - xy[2 * next[vertex]]) + Math.abs(xy[2 * vertex + 1] - xy[2 * next[vertex] + 1]);
    }
    const sparse = Math.sqrt((this.width * this.height) / (4 * count));
    this.grid.clear(this.width, this.height, Math.max((CELL * length) / count, sparse));
    for (let vertex = 0; vertex < next.length; vertex++)
      if (next[vertex] !== NONE) this.grid.set(vertex, xy, next[vertex]);
  }

  /**
   * An edit is safe if its segments keep clear of all others and it sweeps over none. A segment that neither
   * the old nor the new line crosses is swept whole or not at all, so its middle decides.
   */
  allows(edit: Edit): boolean {
    const { xy, next, previous, trial } = this.mesh;
    const { first, last, bent } = edit;
    xy[2 * trial] = edit.x;
    xy[2 * trial + 1] = edit.y;
    // The vertices next to `first` and `last` on the new line.
    const afterFirst = bent ? trial : last;
    const beforeLast = bent ? trial : first;
    if (squaredLength(xy, first, afterFirst) < SHORTEST_SEGMENT) return false;
    if (bent && (squaredLength(xy, trial, last) < SHORTEST_SEGMENT || isSharp(xy, trial, first, last, SHARPEST_CORNER)))
      return false;
    if (previous[first] !== NONE && isSharp(xy, first, previous[first], afterFirst, SHARPEST_CORNER)) return false;
    if (next[last] !== NONE && isSharp(xy, last, next[last], beforeLast, SHARPEST_CORNER)) return false;

    this.bound(edit);
    const count = this.grid.search(this.box);
    const { found } = this.grid;
    const second = next[first] === last ? first : next[first];
    const third = next[second] === last ? second : next[second];
    for (let i = 0; i < count; i++) {
      const other = found[i];
      if ((+(other === first) | +(other === second) | +(other === third)) !== 0) continue;
      const end = next[other];
      // The arc's own next segments have had their corners checked, and cannot be swept without those beyond them.
      if (end === first) {
        if (bent && other !== last && this.clashes(other, last, trial)) return false;
      } else if (other === last) {
        if (bent && this.clashes(other, first, trial)) return false;
      } else if (
        this.clashes(other, first, afterFirst) ||
        (bent && this.clashes(other, last, trial)) ||
        this.sweeps(edit, other)
      ) {
        return false;
      }
    }
    return true;
  }

  /** Call before the mesh applies an edit. */
  forget({ first, last }: Edit): void {
    const { next } = this.mesh;
    for (let vertex = next[first]; vertex !== last; vertex = next[vertex]) this.grid.remove(vertex);
  }

  /** Call after it. */
  record({ first, last, bent }: Edit): void {
    const { xy, next } = this.mesh;
    this.grid.set(first, xy, next[first]);
    if (bent) this.grid.set(next[first], xy, last);
  }

  /** Whether segment `other` crosses the new segment ab, comes too near it, or leaves a node at too sharp an angle. */
  private clashes(other: number, a: number, b: number): boolean {
    const { xy, next, trial } = this.mesh;
    const end = next[other];
    if (coincide(xy, other, a)) return isSharp(xy, a, b, end, NARROWEST_WEDGE);
    if (coincide(xy, end, a)) return isSharp(xy, a, b, other, NARROWEST_WEDGE);
    if (b !== trial && coincide(xy, other, b)) return isSharp(xy, b, a, end, NARROWEST_WEDGE);
    if (b !== trial && coincide(xy, end, b)) return isSharp(xy, b, a, other, NARROWEST_WEDGE);
    return areNear(xy, a, b, other, end, CLEARANCE);
  }

  /** Whether the middle of segment `other` lies between the edit's old and new lines. */
  private sweeps({ first, last, bent }: Edit, other: number): boolean {
    const { xy, next, trial } = this.mesh;
    const x = (xy[2 * other] + xy[2 * next[other]]) / 2;
    const y = (xy[2 * other + 1] + xy[2 * next[other] + 1]) / 2;
    let winding = 0;
    let from = first;
    do {
      const to = from === trial ? first : from !== last ? next[from] : bent ? trial : first;
      const rise = +(xy[2 * to + 1] > y) - +(xy[2 * from + 1] > y);
      winding += rise * +(rise * cross(xy[2 * from], xy[2 * from + 1], xy[2 * to], xy[2 * to + 1], x, y) > 0);
      from = to;
    } while (from !== first);
    return winding !== 0;
  }

  /** Sets the box around an edit's old and new lines, with the clearance. */
  private bound({ first, last, bent }: Edit): void {
    const { xy, next, trial } = this.mesh;
    const start = bent ? trial : first;
    let left = xy[2 * start];
    let top = xy[2 * start + 1];
    let right = left;
    let bottom = top;
    for (let vertex = first; ; vertex = next[vertex]) {
      const x = xy[2 * vertex];
      const y = xy[2 * vertex + 1];
      // The lower and the higher of two numbers, with no branch to mispredict.
      left = (left + x - Math.abs(left - x)) / 2;
      right = (right + x + Math.abs(right - x)) / 2;
      top = (top + y - Math.abs(top - y)) / 2;
      bottom = (bottom + y + Math.abs(bottom - y)) / 2;
      if (vertex === last) break;
    }
    this.box[0] = (left + right) / 2;
    this.box[1] = (top + bottom) / 2;
    this.box[2] = (right - left) / 2 + CLEARANCE;
    this.box[3] = (bottom - top) / 2 + CLEARANCE;
  }
}

function coincide(xy: Float64Array, a: number, b: number): boolean {
  return xy[2 * a] === xy[2 * b] && xy[2 * a + 1] === xy[2 * b + 1];
}
