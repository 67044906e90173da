import type { GroundPatch } from "../crs/patch.js";
import { pick } from "../geometry/lists.js";
import { type Connectivity, labelRegions } from "../raster/label.js";
import { forEachRun, type Rim, recodeRim, rimOf, SIDES } from "../raster/rim.js";
import { areasOfValues, NO_DATA, type Runs, recodeRuns } from "../raster/runs.js";
import { contract, type FaceGraph, graphOf } from "./graph.js";
import { type ClassLedger, mergeSmallFaces } from "./merge.js";
import { canAbsorb, isSmall, type MergeRules } from "./rules.js";

export interface MergeSetting {
  rules: MergeRules;
  connectivity: Connectivity;
  ground: GroundPatch;
  /** Which of the tile's sides are the raster's frame. */
  frame: Record<keyof Rim, boolean>;
}

/** What a tile leaves to the step over the whole map: faces on its rim, faces still small, and their neighbours. */
export interface Unsettled {
  graph: FaceGraph;
  /** With the graph's faces as values. */
  rim: Rim;
  ledger: ClassLedger;
}

/**
 * Merges the small faces that lie wholly in a tile, continuing from `current`, the previous scale's pixels.
 * In the `pending` runs, face f of the unsettled graph has the value classCount + f until `settle` gives its class.
 */
export function aggregateTile(
  source: Runs,
  current: Runs,
  setting: MergeSetting,
): { pending: Runs; unsettled: Unsettled } {
  const { rules, connectivity, ground, frame } = setting;
  const classCount = rules.protect.length;
  const regions = labelRegions(current, connectivity);
  const graph = graphOf(regions, source, ground, connectivity, rules);
  const count = graph.klass.length;

  const total = areasOfValues(source, classCount, ground);
  const gain = total.map((area) => -area);
  for (let face = 0; face < count; face++)
    if (graph.klass[face] !== NO_DATA) gain[graph.klass[face]] += graph.area[face];

  const rim = rimOf(regions.runs);
  const open = new Uint8Array(count);
  for (const side of SIDES) {
    forEachRun(rim[side], (face) => {
      if (!frame[side]) open[face] = 1;
      // No data that reaches the frame is the outside of the map, and no hole to fill.
      else if (graph.klass[face] === NO_DATA) graph.area[face] = Number.POSITIVE_INFINITY;
    });
  }
  const { klass, root } = mergeSmallFaces(graph, open, rules, { total, gain });

  const area = new Float64Array(count);
  for (let face = 0; face < count; face++) area[root[face]] += graph.area[face];
  const kept = new Int32Array(count).fill(-1);
  let keptCount = 0;
  const keep = (face: number): void => {
    if (kept[root[face]] < 0) kept[root[face]] = keptCount++;
  };
  for (const side of SIDES) forEachRun(rim[side], keep);
  for (let end = 0; end < graph.ends.length; end++) {
    const face = root[graph.ends[end]];
    const other = root[graph.ends[end ^ 1]];
    if (face === other || !isSmall(rules, klass[face], area[face]) || !canAbsorb(rules, klass[other])) continue;
    keep(face);
    keep(other);
  }
  const into = pick(kept, root);
  const left = contract({ ...graph, klass }, into, keptCount, rules.words, touchesSmallFace(rules));
  const values = klass.slice();
  for (let face = 0; face < count; face++) if (into[face] >= 0) values[face] = classCount + into[face];
  return {
    pending: recodeRuns(regions.runs, values),
    unsettled: { graph: left, rim: recodeRim(rim, into), ledger: { total, gain } },
  };
}

export function touchesSmallFace(rules: MergeRules): (graph: FaceGraph, a: number, b: number) => boolean {
  return ({ klass, area }, a, b) => isSmall(rules, klass[a], area[a]) || isSmall(rules, klass[b], area[b]);
}

/** The class of each value in a tile's pending runs, given the class that each unsettled face ended with. */
export function settle(classCount: number, classes: Int32Array): Int32Array {
  const table = new Int32Array(classCount + classes.length);
  for (let klass = 0; klass < classCount; klass++) table[klass] = klass;
  table.set(classes, classCount);
  return table;
}
