import { hashToUnit } from "../geometry/hash.js";
import { groupByKey } from "../geometry/lists.js";
import { NONE } from "../topology/topology.js";
import { type Draft, TRADES_AREA } from "./draft.js";
import { type Borders, planFlows } from "./flows.js";
import { push } from "./push.js";

/** How hard to try. A tile on its own is gentle, because another may have an easier border to move. */
export type Effort = "gentle" | "full";

/** A class is whole when it is off by less than this share of its area. */
export const WHOLE = 1e-7;

/** In tolerances: a push is no longer than the one, and no shorter than the other unless that is all that is owed. */
const LONGEST_PUSH = Number(process.env.LP ?? 0.4);
const SHORTEST_PUSH = Number(process.env.SP ?? 0.08);
/** What a straight segment counts for beside one that already has a vertex to move. */
const BENDING = 0.1;

/**
 * Moves borders between classes until the ledger shows for each class the gain in `goal`, or no border will go
 * farther. Returns how free each border proved to be.
 */
export function balance(draft: Draft, goal: Float64Array, effort: Effort): Borders {
  const { mesh, ledger, brief } = draft;
  const { xy, next, previous } = mesh;
  const { klass, wayOf } = waysOf(draft);
  const total = new Float64Array(brief.classCount);
  brief.klass.forEach((value, face) => {
    if (value >= 0) total[value] += ledger.area[face];
  });
  const chord = (first: number, last: number): number =>
    Math.sqrt((xy[2 * last] - xy[2 * first]) ** 2 + (xy[2 * last + 1] - xy[2 * first + 1]) ** 2) / 2;

  const pairOfSegment = mesh.arc.map((arc, vertex) => (next[vertex] === NONE ? NONE : wayOf[arc] >> 1));
  const { start, items } = groupByKey(pairOfSegment, klass.length / 2);
  const movable = new Float64Array(klass.length / 2);
  const bendable = new Float64Array(klass.length / 2);
  for (const vertex of items) {
    if (previous[vertex] !== NONE) movable[pairOfSegment[vertex]] += chord(previous[vertex], next[vertex]);
    bendable[pairOfSegment[vertex]] += chord(vertex, next[vertex]);
  }

  /** Gives way `way` up to `owed` square metres, spread evenly along the border. Returns what is still owed. */
  const moveBorder = (way: number, owed: number, bend: boolean, round: number): number => {
    const pair = way >> 1;
    const count = start[pair + 1] - start[pair];
    const perLength = draft.reach * draft.pixelArea;
    let lengthLeft = bend ? bendable[pair] : movable[pair];
    let left = owed;
    // A prime stride scatters the pushes over the tile.
    for (let i = 0, at = Math.floor(count * hashToUnit(way + 65536 * round)); i < count && left > 1e-9 * owed; i++) {
      at = (at + 15485863) % count;
      const vertex = items[start[pair] + at];
      const first = bend ? vertex : previous[vertex];
      if (first === NONE) continue;
      const length = chord(first, next[vertex]);
      const even = (1.5 * left) / (Math.max(lengthLeft, length) * perLength);
      const distance = bend ? LONGEST_PUSH : Math.min(LONGEST_PUSH, Math.max(SHORTEST_PUSH, even));
      const sign = wayOf[mesh.arc[vertex]] === way ? 1 : -1;
      const retries = distance > 2 * SHORTEST_PUSH ? (effort === "full" ? 4 : 2) : 0;
      left -= sign * push(draft, first, next[vertex], sign * Math.min(left, distance * length * perLength), retries);
      lengthLeft -= length;
    }
    return left;
  };

  const ease = new Float64Array(klass.length).fill(1);
  const lengths = (mayBend: (way: number) => boolean): Float64Array =>
    ease.map((share, way) => share * (movable[way >> 1] + (mayBend(way) ? BENDING * bendable[way >> 1] : 0)));
  for (let round = 0; round < (effort === "full" ? 16 : 6); round++) {
    const surplus = ledger.classGain.map((gain, index) => gain - goal[index]);
    const isOff = (index: number): boolean => Math.abs(surplus[index]) > WHOLE * total[index];
    // Bending adds a vertex, so it is kept for classes that moving has failed.
    const mayBend = (way: number): boolean =>
      effort === "full" && round > 1 && isOff(klass[way]) && isOff(klass[way ^ 1]);
    const flows = planFlows({ klass, length: lengths(mayBend) }, surplus, total);
    let moving = false;
    flows.forEach((flow, pair) => {
      const way = flow > 0 ? 2 * pair : 2 * pair + 1;
      const owed = Math.abs(flow);
      if (owed < 0.1 * WHOLE * Math.min(total[klass[way]], total[klass[way ^ 1]])) return;
      moving = true;
      let left = moveBorder(way, owed, false, round);
      if (left > 0.5 * owed && mayBend(way)) left = moveBorder(way, left, true, round);
      if (left > 0.99 * owed && mayBend(way)) ease[way] = 0;
      else if (left > 0.01 * owed) ease[way] *= Math.max(0.02, 0.5 * (1 - left / owed));
    });
    if (!moving && (effort === "gentle" || round > 1)) break;
  }
  return { klass, length: lengths(() => true) };
}

/** The ways between a draft's classes, and for each arc that may trade area the way in which its left side gains. */
function waysOf({ freedom, ledger }: Draft): { klass: Int32Array; wayOf: Int32Array } {
  const pairs = new Map<number, number>();
  const klass: number[] = [];
  const wayOf = new Int32Array(freedom.length).fill(NONE);
  for (let arc = 0; arc < freedom.length; arc++) {
    if (freedom[arc] !== TRADES_AREA) continue;
    const left = ledger.klass[2 * arc];
    const low = Math.min(left, ledger.klass[2 * arc + 1]);
    const high = Math.max(left, ledger.klass[2 * arc + 1]);
    let way = pairs.get(low * 65536 + high);
    if (way === undefined) {
      way = klass.push(low, high) - 2;
      pairs.set(low * 65536 + high, way);
    }
    wayOf[arc] = left === low ? way : way + 1;
  }
  return { klass: Int32Array.from(klass), wayOf };
}
