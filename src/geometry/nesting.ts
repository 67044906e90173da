import Flatbush from "flatbush";
import { turn } from "./predicates.js";

const [OUTSIDE, ON_RING, INSIDE] = [-1, 0, 1];
/** A ring of more edges gets an index, with a box for each run of so many. */
const RUN = 16;
const INDEXED_EDGES = 8 * RUN;
/** How many vertices of a ring are tried. */
const PROBES = 16;

/** A ring among others: its vertices `from` up to `to` in `xy`, closed or not, and its doubled signed area. */
export interface NestedRing {
  from: number;
  to: number;
  area: number;
}

interface Boxed extends NestedRing {
  west: number;
  south: number;
  east: number;
  north: number;
  runs: Flatbush | undefined;
}

/**
 * For each ring, the smallest that it lies in, or -1. Rings that cross are decided by their winding: one lies in
 * another of the opposite winding if it does in part, and in one of its own winding only if wholly.
 */
export function parentRings(xy: Float64Array, given: NestedRing[]): Int32Array {
  const rings = given.map((ring) => boxed(xy, ring));
  const parents = new Int32Array(rings.length).fill(-1);
  const order = [...rings.keys()].sort((a, b) => Math.abs(rings[b].area) - Math.abs(rings[a].area) || a - b);
  // Only a ring that is larger than another can hold it, and those of one size are often thousands.
  const smallest = Math.abs(rings[order[order.length - 1]].area);
  const holders = order
    .filter((ring, rank) => rank === 0 || Math.abs(rings[ring].area) > smallest)
    .map((ring) => rings[ring]);
  const index = new Flatbush(holders.length);
  for (const { west, south, east, north } of holders) index.add(west, south, east, north);
  index.finish();
  for (let rank = 1; rank < order.length; rank++) {
    const ring = rings[order[rank]];
    // This spares concentric rings a list of all those around them.
    const next = rings[order[rank - 1]];
    if (boxHolds(next, ring) && holds(xy, next, ring)) parents[order[rank]] = order[rank - 1];
    else {
      const x = (ring.west + ring.east) / 2;
      const y = (ring.south + ring.north) / 2;
      const around = index.search(x, y, x, y, (other) => other < rank).sort((a, b) => b - a);
      parents[order[rank]] = order[around.find((other) => holds(xy, holders[other], ring)) ?? -1] ?? -1;
    }
  }
  return parents;
}

function boxed(xy: Float64Array, { from, to, area }: NestedRing): Boxed {
  let west = Infinity;
  let south = Infinity;
  let east = -Infinity;
  let north = -Infinity;
  for (let i = 2 * from; i < 2 * to; i += 2) {
    if (xy[i] < west) west = xy[i];
    if (xy[i] > east) east = xy[i];
    if (xy[i + 1] < south) south = xy[i + 1];
    if (xy[i + 1] > north) north = xy[i + 1];
  }
  return { from, to, area, west, south, east, north, runs: undefined };
}

function boxHolds(outer: Boxed, inner: Boxed): boolean {
  return (
    outer.west <= inner.west && outer.east >= inner.east && outer.south <= inner.south && outer.north >= inner.north
  );
}

function holds(xy: Float64Array, outer: Boxed, inner: Boxed): boolean {
  const isOpposite = outer.area > 0 !== inner.area > 0;
  const mayCross = isOpposite && outer.area < 0;
  if (!mayCross && !boxHolds(outer, inner)) return false;
  const count = inner.to - inner.from;
  let inside = 0;
  let outside = 0;
  for (let i = 0; i < count; i += inside + outside > 0 && isOpposite ? Math.ceil(count / PROBES) : 1) {
    const side = sideOf(xy, outer, xy[2 * (inner.from + i)], xy[2 * (inner.from + i) + 1]);
    if (side === INSIDE && isOpposite) return true;
    if (side === OUTSIDE && !mayCross) return false;
    if (side === INSIDE) inside++;
    if (side === OUTSIDE) outside++;
  }
  if (inside + outside > 0) return inside > 0;
  // Every vertex is on the outer ring, so the middles of the edges decide.
  for (let i = 2 * inner.from; i + 2 < 2 * inner.to; i += 2) {
    const side = sideOf(xy, outer, (xy[i] + xy[i + 2]) / 2, (xy[i + 1] + xy[i + 3]) / 2);
    if (side !== ON_RING) return side === INSIDE;
  }
  return isOpposite;
}

/** By a ray to the east. In a large ring it grows only until it has entered the ring or left it. */
function sideOf(xy: Float64Array, ring: Boxed, x: number, y: number): number {
  if (x < ring.west || x > ring.east || y < ring.south || y > ring.north) return OUTSIDE;
  const count = ring.to - ring.from;
  if (count <= INDEXED_EDGES) return sideFrom(crossings(xy, ring, ring.from, ring.to, x, Infinity, y));
  ring.runs ??= indexRuns(xy, ring);
  for (let length = (ring.east - ring.west) / Math.sqrt(count); ; length *= 4) {
    const end = length > 0 && x + length < ring.east ? x + length : Infinity;
    let sum = 0;
    for (const run of ring.runs.search(x, y, end, y)) {
      const first = ring.from + RUN * run;
      sum += crossings(xy, ring, first, Math.min(first + RUN, ring.to), x, end, y);
    }
    if (end === Infinity) return sideFrom(sum);
    if (Number.isNaN(sum)) return ON_RING;
    if (sum !== 0) return sum > 0 === ring.area > 0 ? INSIDE : OUTSIDE;
  }
}

function sideFrom(sum: number): number {
  return Number.isNaN(sum) ? ON_RING : sum & 1 ? INSIDE : OUTSIDE;
}

/** Of the edges that start at `from` up to `to`: those that cross the ray going up, less those going down. NaN if it starts on one. */
function crossings(xy: Float64Array, ring: Boxed, from: number, to: number, x: number, end: number, y: number): number {
  let sum = 0;
  for (let a = 2 * from; a < 2 * to; a += 2) {
    const b = a + 2 < 2 * ring.to ? a + 2 : 2 * ring.from;
    const ay = xy[a + 1];
    const by = xy[b + 1];
    if ((ay < y && by < y) || (ay > y && by > y) || (xy[a] < x && xy[b] < x)) continue;
    const side = turn(xy[a], ay, xy[b], by, x, y);
    if (side === 0 && (xy[a] <= x || xy[b] <= x)) return Number.NaN;
    if (ay > y === by > y) continue;
    const direction = by > y ? 1 : -1;
    if (side * direction > 0 && (end === Infinity || turn(xy[a], ay, xy[b], by, end, y) * direction <= 0))
      sum += direction;
  }
  return sum;
}

function indexRuns(xy: Float64Array, { from, to }: Boxed): Flatbush {
  const runs = new Flatbush(Math.ceil((to - from) / RUN));
  for (let first = from; first < to; first += RUN) {
    const { west, south, east, north } = boxed(xy, { from: first, to: Math.min(first + RUN, to), area: 0 });
    const next = 2 * (first + RUN < to ? first + RUN : from);
    const [x, y] = [xy[next], xy[next + 1]];
    runs.add(Math.min(west, x), Math.min(south, y), Math.max(east, x), Math.max(north, y));
  }
  runs.finish();
  return runs;
}
