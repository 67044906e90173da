// Only loose edges are snapped: those that no neighbour runs back along. So a clean region has nothing to snap.
import { singletons } from "../geometry/disjoint-sets.js";
import { IntList } from "../geometry/lists.js";
import { type Detours, type Linework, rerouted } from "./linework.js";
import { type Gauge, lengthOf, shareAlong } from "./measures.js";
import { type Miss, missesOf, type RanksAt, ranksByPoint } from "./misses.js";
import { type Sweep, sweepsOf } from "./sweeps.js";

/** Merges near points of different features, and then bends edges through the points that still just miss them. */
export function snapped(given: Linework, rank: Int32Array, reach: number, gauge: Gauge) {
  let lines = given;
  let sweeps: Sweep[] = [];
  for (const plan of [mergePoints, bendEdges]) {
    const misses = missesOf(lines, rank, reach, gauge);
    if (misses.length === 0) break;
    const detours = { into: singletons(lines.xy.length / 2), edges: new IntList(), via: new IntList() };
    plan({ lines, misses, ranksAt: ranksByPoint(lines, rank), reach, gauge }, detours);
    sweeps = sweeps.concat(sweepsOf(lines, detours, gauge));
    lines = rerouted(lines, detours);
  }
  return { lines, sweeps };
}

interface Snapping {
  lines: Linework;
  misses: Miss[];
  ranksAt: RanksAt;
  reach: number;
  gauge: Gauge;
}

/** Nearest pairs first. No point moves beyond the reach, and no two points of one feature are merged. */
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
  const clusters = new Map<number, number[]>();
  const membersOf = (point: number) => clusters.get(point) ?? [point];
  const ranksOf = (point: number) => membersOf(point).flatMap((member) => [...ranksAt(member)]);
  for (const { point, end } of pairs) {
    if (into[point] === into[end]) continue;
    // The point that more features agree on is more likely the true one.
    const [stays, moves] = [into[point], into[end]].sort((p, q) => ranksAt(q).length - ranksAt(p).length || p - q);
    const staying = ranksOf(stays);
    const moving = membersOf(moves);
    if (moving.some((member) => apart(member, stays) > reach)) continue;
    if (ranksOf(moves).some((each) => staying.includes(each))) continue;
    for (const member of moving) into[member] = stays;
    clusters.set(stays, membersOf(stays).concat(moving));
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
