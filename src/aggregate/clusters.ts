import { rootOf, singletons } from "../geometry/disjoint-sets.js";
import { type Groups, groupByKey, IntList } from "../geometry/lists.js";
import type { FaceGraph } from "./graph.js";
import { addBars } from "./rules.js";

/** The faces of a graph as they dissolve into one another. A cluster goes by the number of its root face. */
export class Clusters {
  readonly parent: Int32Array;
  readonly klass: Int32Array;
  readonly area: Float64Array;
  readonly barred: Uint32Array;
  /** Complete only for small clusters, like the graph's borders. */
  readonly perimeter: Int32Array;
  /** Clusters that go on beyond the graph, and so cannot be given another class here. */
  readonly open: Uint8Array;
  /** The result of `survey`: the neighbours, and by neighbour the length of border with it. */
  readonly neighbours = new IntList();
  readonly shared: Int32Array;
  private readonly graph: FaceGraph;
  private readonly words: number;
  private readonly borders: Groups;
  /** A cluster's faces form a circular list. */
  private readonly nextMember: Int32Array;

  constructor(graph: FaceGraph, open: Uint8Array, words: number) {
    const count = graph.klass.length;
    this.graph = graph;
    this.words = words;
    this.open = open.slice();
    this.klass = graph.klass.slice();
    this.area = graph.area.slice();
    this.barred = graph.barred.slice();
    this.parent = singletons(count);
    this.nextMember = singletons(count);
    this.borders = groupByKey(graph.ends, count);
    this.shared = new Int32Array(count).fill(-1);
    this.perimeter = perimetersOf(graph);
  }

  /** Finds the neighbours of a small cluster. */
  survey(cluster: number): void {
    const { neighbours, shared, parent } = this;
    const { ends, length } = this.graph;
    const { start, items } = this.borders;
    for (let i = 0; i < neighbours.length; i++) shared[neighbours.items[i]] = -1;
    neighbours.length = 0;
    let face = cluster;
    do {
      for (let i = start[face]; i < start[face + 1]; i++) {
        const other = rootOf(parent, ends[items[i] ^ 1]);
        if (other === cluster) continue;
        if (shared[other] < 0) {
          shared[other] = 0;
          neighbours.push(other);
        }
        shared[other] += length[items[i] >> 1];
      }
      face = this.nextMember[face];
    } while (face !== cluster);
  }

  /** Gives the cluster last surveyed a class, and dissolves it with its neighbours of that class. Returns the whole. */
  relabel(cluster: number, klass: number): number {
    const { neighbours, nextMember, area } = this;
    let whole = cluster;
    this.klass[cluster] = klass;
    for (let i = 0; i < neighbours.length; i++) {
      const other = neighbours.items[i];
      if (this.klass[other] !== klass) continue;
      const root = area[other] >= area[whole] ? other : whole;
      const child = root === other ? whole : other;
      this.parent[child] = root;
      area[root] += area[child];
      this.perimeter[root] += this.perimeter[child] - 2 * this.shared[other];
      this.open[root] |= this.open[child];
      addBars(this.words, this.barred, child, this.barred, root);
      const after = nextMember[root];
      nextMember[root] = nextMember[child];
      nextMember[child] = after;
      whole = root;
    }
    return whole;
  }
}

function perimetersOf({ klass, ends, length }: FaceGraph): Int32Array {
  const perimeter = new Int32Array(klass.length);
  for (let end = 0; end < ends.length; end++) perimeter[ends[end]] += length[end >> 1];
  return perimeter;
}
