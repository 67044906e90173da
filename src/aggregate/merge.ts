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
const LEDGER_WEIGHT = 600;

/**
 * Merges faces under their min area, smallest first, until none is left that may join a neighbour. The small face
 * takes a neighbour's class, or a small neighbour takes its class, which lets a cluster of specks become a patch.
 * The most similar class wins, and among equally similar ones the lowest cost. Faces that are `open` keep their class.
 */
export function mergeSmallFaces(graph: FaceGraph, open: Uint8Array, rules: MergeRules, ledger: ClassLedger): Merged {
  const merger = new Merger(new Clusters(graph, open, rules.words), rules, ledger);
  merger.enqueueAll();
  merger.mergeAll();
  return merger.result();
}

class Merger {
  private readonly clusters: Clusters;
  private readonly rules: MergeRules;
  private readonly total: Float64Array;
  private readonly gain: Float64Array;
  private readonly queue = new FlatQueue<number>();
  /** Faces that found no merge, and wait for a neighbour to change. */
  private readonly stuck: Uint8Array;
  private readonly sharedWithClass: Int32Array;
  /** The best merge so far: the face that gives up its class, or -1, and the class that it takes. */
  private giver = -1;
  private taken = NO_DATA;
  private similarity = 0.5;
  private cost = 0.5;

  constructor(clusters: Clusters, rules: MergeRules, { total, gain }: ClassLedger) {
    this.clusters = clusters;
    this.rules = rules;
    this.total = total;
    this.gain = gain;
    this.stuck = new Uint8Array(clusters.klass.length);
    this.sharedWithClass = new Int32Array(total.length);
  }

  enqueueAll(): void {
    for (let face = 0; face < this.stuck.length; face++) this.enqueue(face);
  }

  mergeAll(): void {
    while (this.queue.length > 0) this.mergeNext();
  }

  result(): Merged {
    const { parent, klass } = this.clusters;
    const merged = { klass, root: parent };
    for (let face = 0; face < klass.length; face++) {
      parent[face] = rootOf(parent, face);
      klass[face] = klass[parent[face]];
    }
    return merged;
  }

  private mergeNext(): void {
    const { clusters, queue, stuck, gain } = this;
    const { klass, area, neighbours } = clusters;
    const queuedAt = queue.peekValue();
    const face = queue.pop() as number;
    // A face that has grown since is in the queue again.
    if (clusters.parent[face] !== face || queuedAt !== this.priority(face) || !this.mayChange(face)) return;
    this.choose(face);
    const { giver, taken } = this;
    stuck[face] = giver < 0 ? 1 : 0;
    if (giver < 0) return;
    if (giver !== face) clusters.survey(giver);
    if (klass[giver] !== NO_DATA) {
      gain[klass[giver]] -= area[giver];
      gain[taken] += area[giver];
    }
    this.enqueue(clusters.relabel(giver, taken));
    for (let i = 0; i < neighbours.length; i++) if (stuck[neighbours.items[i]]) this.enqueue(neighbours.items[i]);
  }

  private choose(face: number): void {
    const { clusters, sharedWithClass } = this;
    clusters.survey(face);
    const { klass, shared } = clusters;
    const { items, length } = clusters.neighbours;
    this.giver = -1;
    for (let i = 0; i < length; i++)
      if (klass[items[i]] !== NO_DATA) sharedWithClass[klass[items[i]]] += shared[items[i]];
    for (let i = 0; i < length; i++) {
      const other = items[i];
      if (!canAbsorb(this.rules, klass[other])) continue;
      this.consider(face, klass[other], sharedWithClass[klass[other]]);
      if (klass[face] !== NO_DATA && this.mayChange(other)) this.consider(other, klass[face], shared[other]);
    }
    for (let i = 0; i < length; i++) if (klass[items[i]] !== NO_DATA) sharedWithClass[klass[items[i]]] = 0;
  }

  private consider(face: number, to: number, border: number): void {
    const { rules, total, gain } = this;
    const { klass, area, perimeter, barred } = this.clusters;
    if (isBarred(rules, barred, face, to)) return;
    const from = klass[face];
    const a = area[face];
    const similarity = rules.similarity.size > 0 ? (rules.similarity.get(pairKey(from, to)) ?? 0) : 0;
    const shape = 1.5 - border / Math.max(1, perimeter[face]) + 1e-3 * hashToUnit(face * 31 + to);
    const imbalance =
      from === NO_DATA
        ? 0
        : (gain[to] + a / 2) / Math.max(total[to], a) - (gain[from] - a / 2) / Math.max(total[from], a);
    const cost = a * (shape + LEDGER_WEIGHT * imbalance);
    if (this.giver >= 0 && (similarity === this.similarity ? cost >= this.cost : similarity < this.similarity)) return;
    this.giver = face;
    this.taken = to;
    this.similarity = similarity;
    this.cost = cost;
  }

  private mayChange(face: number): boolean {
    const { open, klass, area } = this.clusters;
    return open[face] === 0 && isSmall(this.rules, klass[face], area[face]);
  }

  /** The jitter outweighs the change of pixel area with latitude, which would otherwise sweep the map row by row. */
  private priority(face: number): number {
    return this.clusters.area[face] * (1 + 0.02 * hashToUnit(face));
  }

  private enqueue(face: number): void {
    this.stuck[face] = 0;
    if (this.mayChange(face)) this.queue.push(face, this.priority(face));
  }
}
