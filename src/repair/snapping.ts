// Only loose edges are snapped: those that no neighbour runs back along. So a clean region has nothing to snap.
import { singletons } from "../geometry/disjoint-sets.js";
import { groupByKey, IntList } from "../geometry/lists.js";
import { NONE } from "../topology/topology.js";
import { type Detours, indexOf, type Linework, rerouted } from "./linework.js";
import { boxAround, crossesLine, distanceTo, type Gauge, lengthOf, shareAlong } from "./measures.js";
import { type Sweep, sweepsOf } from "./sweeps.js";

/** A point, and the nearest loose edge of a feature that lacks the point. */
interface Miss {
  point: number;
  edge: number;
  distance: number;
}

/** Two outlines that part at more than about 20 degrees are a bay or a cape, and not a miss. */
const PARTING = 3;

/** Merges near points of different features, and then bends edges through the points that still just miss them. */
export function snapped(given: Linework, rank: Int32Array, reach: number, gauge: Gauge) {
  let lines = given;
  let sweeps: Sweep[] = [];
  for (const plan of reach > 0 && given.origin.length > 0 ? [mergePoints, bendEdges] : []) {
    const ranksAt = ranksByPoint(lines, rank);
    const misses = missesOf(lines, rank, ranksAt, reach, gauge);
    if (misses.length === 0) break;
    const detours = { into: singletons(lines.xy.length / 2), edges: new IntList(), via: new IntList() };
    plan({ lines, misses, ranksAt, reach, gauge }, detours);
    sweeps = sweeps.concat(sweepsOf(lines, detours, gauge));
    lines = rerouted(lines, detours);
  }
  return { lines, sweeps };
}

type RanksAt = (point: number) => Int32Array;

interface Snapping {
  lines: Linework;
  misses: Miss[];
  ranksAt: RanksAt;
  reach: number;
  gauge: Gauge;
}

function ranksByPoint({ xy, start: pathStart, points }: Linework, rank: Int32Array): RanksAt {
  const rankAt = new Int32Array(points.length);
  for (let path = 0; path + 1 < pathStart.length; path++) rankAt.fill(rank[path], pathStart[path], pathStart[path + 1]);
  const { start, items } = groupByKey(points, xy.length / 2);
  for (let i = 0; i < items.length; i++) items[i] = rankAt[items[i]];
  return (point) => items.subarray(start[point], start[point + 1]);
}

function missesOf(lines: Linework, rank: Int32Array, ranksAt: RanksAt, reach: number, gauge: Gauge): Miss[] {
  const { xy, origin, firstUser, users } = lines;
  const looseRank = new Int32Array(origin.length / 2).fill(NONE);
  const isLoose = new Uint8Array(xy.length / 2);
  for (let half = 0; half < origin.length; half += 2) {
    const surplus = 2 * firstUser[half + 1] - firstUser[half] - firstUser[half + 2];
    if (surplus === 0) continue;
    looseRank[half / 2] = rank[users[firstUser[surplus > 0 ? half : half + 1]]];
    isLoose[origin[half]] = isLoose[origin[half + 1]] = 1;
  }
  const index = indexOf(lines);
  const misses: Miss[] = [];
  for (let point = 0; point < isLoose.length; point++) {
    if (!isLoose[point]) continue;
    const [x, y] = [xy[2 * point], xy[2 * point + 1]];
    const metric = gauge(x, y);
    const own = ranksAt(point);
    const near = index.search(...boxAround(metric, x, y, PARTING * reach));
    const foreign = near.filter((edge) => looseRank[edge] !== NONE && !own.includes(looseRank[edge]));
    if (foreign.length === 0) continue;
    const nearest = new Map<number, Miss>();
    const joined = new Map<number, number>();
    for (const edge of foreign) {
      const other = looseRank[edge];
      const distance = distanceTo(metric, xy, origin[2 * edge], origin[2 * edge + 1], x, y);
      if (distance < (nearest.get(other)?.distance ?? reach)) nearest.set(other, { point, edge, distance });
      for (const end of [origin[2 * edge], origin[2 * edge + 1]]) {
        if (!ranksAt(end).some((each) => own.includes(each))) continue;
        const away = lengthOf(metric, xy[2 * end] - x, xy[2 * end + 1] - y);
        joined.set(other, Math.min(away, joined.get(other) ?? away));
      }
    }
    for (const [other, miss] of nearest) {
      if (PARTING * miss.distance > (joined.get(other) ?? Infinity)) continue;
      const [a, b] = [origin[2 * miss.edge], origin[2 * miss.edge + 1]];
      const share = Math.max(0, Math.min(1, shareAlong(metric, xy, a, b, x, y)));
      const foot = [0, 1].map((axis) => xy[2 * a + axis] + share * (xy[2 * b + axis] - xy[2 * a + axis]));
      // With a shared border between them, the two are the far sides of thin polygons.
      const isBetween = (edge: number) => crossesLine(xy, origin[2 * edge], origin[2 * edge + 1], x, y, foot[0], foot[1]);
      if (!near.some((edge) => looseRank[edge] === NONE && isBetween(edge))) misses.push(miss);
    }
  }
  return misses;
}

/** Nearest pairs first. A point moves once at most, to one that stays, and no feature's own points are merged. */
function mergePoints({ lines: { xy, origin }, misses, ranksAt, reach, gauge }: Snapping, { into }: Detours): void {
  const apart = (p: number, q: number) =>
    lengthOf(gauge(xy[2 * p], xy[2 * p + 1]), xy[2 * q] - xy[2 * p], xy[2 * q + 1] - xy[2 * p + 1]);
  const pairs = misses
    .flatMap(({ point, edge, distance }) => {
      const [a, b] = [origin[2 * edge], origin[2 * edge + 1]];
      const end = apart(point, a) <= apart(point, b) ? a : b;
      const length = apart(point, end);
      // A point that is all but on the edge needs no moving.
      return length <= reach && length <= 1000 * distance + reach / 1000 ? [{ point, end, length }] : [];
    })
    .sort((a, b) => a.length - b.length);
  const gathered = new Map<number, number[]>();
  const ranksOf = (point: number) => gathered.get(point) ?? [...new Set(ranksAt(point))];
  for (const { point, end } of pairs) {
    // The point that more features agree on is more likely the true one.
    const [stays, moves] = [into[point], into[end]].sort(
      (p, q) => +gathered.has(q) - +gathered.has(p) || ranksOf(q).length - ranksOf(p).length || p - q,
    );
    if (stays === moves || gathered.has(moves) || apart(moves, stays) > reach) continue;
    const [staying, moving] = [ranksOf(stays), ranksOf(moves)];
    if (moving.some((each) => staying.includes(each))) continue;
    into[moves] = stays;
    gathered.set(stays, staying.concat(moving));
  }
}

function bendEdges({ lines: { xy, origin }, misses, gauge }: Snapping, { edges, via }: Detours): void {
  for (const { point, edge } of misses) {
    const [x, y] = [xy[2 * point], xy[2 * point + 1]];
    const share = shareAlong(gauge(x, y), xy, origin[2 * edge], origin[2 * edge + 1], x, y);
    if (share <= 0 || share >= 1) continue;
    edges.push(edge);
    via.push(point);
  }
}
