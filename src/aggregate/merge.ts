import FlatQueue from "flatqueue";
import { rootOf } from "../geometry/disjoint-sets.js";
import { hashToUnit } from "../geometry/hash.js";
import { NO_DATA } from "../raster/runs.js";
import { Clusters } from "./clusters.js";
import type { FaceGraph } from "./graph.js";
import { canAbsorb, isBarred, isSmall, type MergeRules, pairKey } from "./rules.js";

/** Each class's area in the source, and what merging has added to it so far. */
export interface ClassLedger {
  total: Float64Array;
  gain: Float64Array;
}

/** For each face, its class after merging and the face that stands for all it has dissolved with. */
export interface Merged {
  klass: Int32Array;
  root: Int32Array;
}

/** How much a class's relative gain weighs against the shape of a merge. */
const LEDGER_WEIGHT = Number(process.env.LW ?? 600);
const CAP = Number(process.env.CAP ?? 1e9);
const BASE = Number(process.env.BASE ?? 1.5);

/**
 * Merges faces under their min area, smallest first, until none is left that may join a neighbour. The small face
 * takes a neighbour's class, or a small neighbour takes its class, which lets a cluster of specks become a patch.
 * The most similar class wins, and among equally similar ones the lowest cost. Faces that are `open` keep their class.
 */
export function mergeSmallFaces(graph: FaceGraph, open: Uint8Array, rules: MergeRules, ledger: ClassLedger): Merged {
  const clusters = new Clusters(graph, open, rules.words);
  const { parent, klass, area, perimeter, neighbours, shared, barred } = clusters;
  const { total, gain } = ledger;
  const queue = new FlatQueue<number>();
  const stuck = new Uint8Array(klass.length);
  const sharedWithClass = new Float64Array(total.length);

  const mayChange = (face: number): boolean => clusters.open[face] === 0 && isSmall(rules, klass[face], area[face]);
  // The jitter outweighs the change of pixel area with latitude, which would otherwise sweep the map row by row.
  const priority = (face: number): number => area[face] * (1 + 0.02 * hashToUnit(face));
  const enqueue = (face: number): void => {
    stuck[face] = 0;
    if (mayChange(face)) queue.push(face, priority(face));
  };
  const cost = (face: number, to: number, border: number): number => {
    const a = area[face];
    const from = klass[face];
    const shape = BASE - border / Math.max(1, perimeter[face]) + 1e-3 * hashToUnit(face * 31 + to);
    if (from === NO_DATA) return a * shape;
    const imbalance = (gain[to] + a / 2) / Math.max(total[to], a) - (gain[from] - a / 2) / Math.max(total[from], a);
    return a * (shape + Math.max(-CAP, LEDGER_WEIGHT * imbalance));
  };

  let giver = -1;
  let taken = NO_DATA;
  let bestSimilarity = 0;
  let bestCost = 0;
  const consider = (face: number, to: number, border: number): void => {
    if (isBarred(rules, barred, face, to)) return;
    const similarity = rules.similarity.size > 0 ? (rules.similarity.get(pairKey(klass[face], to)) ?? 0) : 0;
    const price = cost(face, to, border);
    if (giver >= 0 && (similarity < bestSimilarity || (similarity === bestSimilarity && price >= bestCost))) return;
    giver = face;
    taken = to;
    bestSimilarity = similarity;
    bestCost = price;
  };
  const chooseMerge = (face: number): void => {
    giver = -1;
    const { items, length } = neighbours;
    for (let i = 0; i < length; i++) if (klass[items[i]] !== NO_DATA) sharedWithClass[klass[items[i]]] = 0;
    for (let i = 0; i < length; i++)
      if (klass[items[i]] !== NO_DATA) sharedWithClass[klass[items[i]]] += shared[items[i]];
    for (let i = 0; i < length; i++) {
      const other = items[i];
      if (!canAbsorb(rules, klass[other])) continue;
      consider(face, klass[other], sharedWithClass[klass[other]]);
      if (klass[face] !== NO_DATA && mayChange(other)) consider(other, klass[face], shared[other]);
    }
  };

  for (let face = 0; face < klass.length; face++) enqueue(face);
  while (queue.length > 0) {
    const queuedAt = queue.peekValue();
    const face = queue.pop() as number;
    // A face that has grown since is in the queue again.
    if (parent[face] !== face || queuedAt !== priority(face) || !mayChange(face)) continue;
    clusters.survey(face);
    chooseMerge(face);
    if (giver < 0) {
      stuck[face] = 1;
      continue;
    }
    if (giver !== face) clusters.survey(giver);
    if (klass[giver] !== NO_DATA) {
      gain[klass[giver]] -= area[giver];
      gain[taken] += area[giver];
    }
    enqueue(clusters.relabel(giver, taken));
    for (let i = 0; i < neighbours.length; i++) if (stuck[neighbours.items[i]]) enqueue(neighbours.items[i]);
  }

  for (let face = 0; face < klass.length; face++) {
    parent[face] = rootOf(parent, face);
    klass[face] = klass[parent[face]];
  }
  return { klass, root: parent };
}
