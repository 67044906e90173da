import { arcCount } from "../topology/topology.js";
import { type Draft, TRADES_AREA } from "./draft.js";
import { Collapser, type Trade } from "./equal-area.js";
import { restoreArcAreas } from "./push.js";

/** A class may run up the debt that moving all its borders by this many tolerances would pay. */
const CREDIT = Number(process.env.CR ?? 0.02);

/** Simplifies a draft. `goal` is the gain that each class should end with, where balancing is to follow. */
export function simplify(draft: Draft, goal?: Float64Array): void {
  new Collapser(draft, goal ? withinCredit(draft, goal) : () => true).run();
  restoreArcAreas(draft);
}

/** Lets an arc trade area unless that takes a class farther from its goal than balancing can easily bring it back. */
function withinCredit(draft: Draft, goal: Float64Array): Trade {
  const { xy, arcStart } = draft.brief.source;
  const { klass, classGain } = draft.ledger;
  const credit = new Float64Array(goal.length);
  for (let arc = 0; arc < arcCount(draft.brief.source); arc++) {
    if (draft.freedom[arc] !== TRADES_AREA) continue;
    let length = 0;
    for (let at = 2 * arcStart[arc]; at < 2 * arcStart[arc + 1] - 2; at += 2) {
      length += Math.abs(xy[at + 2] - xy[at]) + Math.abs(xy[at + 3] - xy[at + 1]);
    }
    credit[klass[2 * arc]] += CREDIT * length * draft.reach * draft.pixelArea;
    credit[klass[2 * arc + 1]] += CREDIT * length * draft.reach * draft.pixelArea;
  }
  const bears = (index: number, gain: number): boolean => {
    const surplus = classGain[index] - goal[index];
    return Math.abs(surplus + gain) <= Math.max(credit[index], Math.abs(surplus));
  };
  return (arc, gain) => bears(klass[2 * arc], gain) && bears(klass[2 * arc + 1], -gain);
}
