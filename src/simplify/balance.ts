import { hashToUnit } from "../geometry/hash.js";
import { sumByKey } from "../geometry/lists.js";
import { NONE } from "../topology/topology.js";
import { TRADES_AREA } from "./brief.js";
import type { Draft } from "./draft.js";
import { type Borders, planFlows } from "./flows.js";

/** How hard to try. A tile on its own is gentle, because another may have an easier border to move. */
export type Effort = "gentle" | "full";

/** A class is whole when it is off by less than this share of its area. */
export const WHOLE = 1e-7;

/** What a straight segment counts for beside one that already has a vertex to move. */
const BENDING = 0.1;

/**
 * Moves borders between classes until the ledger shows for each class the gain in `goal`, or no border will go
 * farther. Returns how free each border proved to be.
 */
export function balance(draft: Draft, goal: Float64Array, effort: Effort): Borders {
  const { kernel, brief, reach } = draft;
  const gainers: number[] = [];
  const wayOf = waysOf(draft, gainers);
  const klass = Int32Array.from(gainers);
  const total = sumByKey(brief.klass, brief.area, brief.classCount);
  // By pair, the lengths that moving and that bending can sweep.
  const sweeps = kernel.take(Float64Array, kernel.openBorders(klass.length / 2, kernel.put(wayOf)), klass.length);
  const moveBorder = (way: number, owed: number, bend: boolean, round: number): number =>
    kernel.moveBorder(way, owed, bend, hashToUnit(way + 65536 * round), reach, effort === "full" ? 4 : 2);

  const ease = new Float64Array(klass.length).fill(1);
  const lengths = (mayBend: (way: number) => boolean): Float64Array =>
    ease.map((share, way) => share * (sweeps[way & ~1] + (mayBend(way) ? BENDING * sweeps[way | 1] : 0)));
  for (let round = 0; round < (effort === "full" ? 16 : 6); round++) {
    const surplus = draft.classGains().map((gain, index) => gain - goal[index]);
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

/** For each arc that may trade area, the way in which its left side gains. Lists in `klass` who gains in each way. */
function waysOf({ brief }: Draft, klass: number[]): Int32Array {
  const { freedom } = brief;
  const pairs = new Map<number, number>();
  const wayOf = new Int32Array(freedom.length).fill(NONE);
  for (let arc = 0; arc < freedom.length; arc++) {
    if (freedom[arc] !== TRADES_AREA) continue;
    const left = brief.klass[brief.source.face[2 * arc]];
    const right = brief.klass[brief.source.face[2 * arc + 1]];
    if (left === right) continue;
    const low = Math.min(left, right);
    const high = Math.max(left, right);
    let way = pairs.get(low * 65536 + high);
    if (way === undefined) {
      way = klass.push(low, high) - 2;
      pairs.set(low * 65536 + high, way);
    }
    wayOf[arc] = left === low ? way : way + 1;
  }
  return wayOf;
}
