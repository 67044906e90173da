import { IntList } from "../geometry/lists.js";
import { arcCount, NONE, type Topology } from "../topology/topology.js";

/**
 * The one kind of change made to a map: the vertices between `first` and `last` of an arc give way to one new
 * vertex, or to none. That collapses a segment, or drops, moves or adds a vertex.
 */
export class Edit {
  first = 0;
  last = 0;
  /** Whether there is a new vertex, at (x, y). */
  bent = false;
  x = 0.5;
  y = 0.5;
  /** The places on the original arc of `first`, the new vertex and `last`, which the corridor sets. */
  start = 0.5;
  anchor = 0.5;
  stop = 0.5;

  straight(): this {
    this.bent = false;
    return this;
  }

  through(x: number, y: number): this {
    this.bent = true;
    this.x = x;
    this.y = y;
    return this;
  }
}

/** A topology's arcs as linked vertices, to be edited. A segment goes by the vertex that it starts at. */
export class Mesh {
  readonly xy: Float64Array;
  /** NONE past a node; a ring with no node is a circular list. */
  readonly next: Int32Array;
  readonly previous: Int32Array;
  /** NONE for a slot that is not in use. */
  readonly arc: Int32Array;
  /** By arc, the vertex to start from. */
  readonly head: Int32Array;
  /** A slot in `xy` past all vertices, where an edit's new vertex can be tried out. */
  readonly trial: number;
  private readonly topology: Topology;
  private readonly unused = new IntList();

  /** Vertices keep the numbers that they have in `topology`. */
  constructor(topology: Topology) {
    const { arcStart, origin } = topology;
    const arcs = arcCount(topology);
    // Room to bend every straight arc.
    const capacity = arcStart[arcs] + arcs;
    this.topology = topology;
    this.trial = capacity;
    this.xy = new Float64Array(2 * capacity + 2);
    this.xy.set(topology.xy);
    this.next = new Int32Array(capacity).fill(NONE);
    this.previous = new Int32Array(capacity).fill(NONE);
    this.arc = new Int32Array(capacity).fill(NONE);
    this.head = arcStart.slice(0, arcs);
    for (let arc = 0; arc < arcs; arc++) {
      const isRing = origin[2 * arc] === NONE;
      const last = arcStart[arc + 1] - (isRing ? 2 : 1);
      for (let vertex = arcStart[arc]; vertex < last; vertex++) {
        this.arc[vertex] = arc;
        this.link(vertex, vertex + 1);
      }
      this.arc[last] = arc;
      if (isRing) this.link(last, arcStart[arc]);
      this.unused.push(capacity - 1 - arc);
    }
  }

  /** Whether a vertex is in use and no node. */
  isFree(vertex: number): boolean {
    return this.next[vertex] !== NONE && this.previous[vertex] !== NONE;
  }

  hasRoomFor({ first, last }: Edit): boolean {
    return this.next[first] !== last || this.unused.length > 0;
  }

  /** The new vertex takes the first slot that the edit frees. */
  apply({ first, last, bent, x, y }: Edit): void {
    const { next, unused } = this;
    const arc = this.arc[first];
    const reused = bent && next[first] !== last ? next[first] : NONE;
    for (let vertex = next[reused === NONE ? first : reused]; vertex !== last; ) {
      const after = next[vertex];
      if (this.head[arc] === vertex) this.head[arc] = last;
      next[vertex] = this.previous[vertex] = this.arc[vertex] = NONE;
      unused.push(vertex);
      vertex = after;
    }
    if (!bent) {
      this.link(first, last);
      return;
    }
    const added = reused === NONE ? unused.items[--unused.length] : reused;
    this.xy[2 * added] = x;
    this.xy[2 * added + 1] = y;
    this.arc[added] = arc;
    this.link(first, added);
    this.link(added, last);
  }

  /** The present shape, with the mesh vertex that each of its vertices is. */
  toTopology(): { topology: Topology; vertices: Int32Array } {
    const { head, next } = this;
    const arcStart = new Int32Array(head.length + 1);
    const order = new IntList(next.length - this.unused.length);
    for (let arc = 0; arc < head.length; arc++) {
      order.push(head[arc]);
      for (let vertex = next[head[arc]]; vertex !== NONE; vertex = next[vertex]) {
        order.push(vertex);
        if (vertex === head[arc]) break;
      }
      arcStart[arc + 1] = order.length;
    }
    const vertices = order.toArray();
    const xy = new Float64Array(2 * vertices.length);
    for (let i = 0; i < vertices.length; i++) {
      xy[2 * i] = this.xy[2 * vertices[i]];
      xy[2 * i + 1] = this.xy[2 * vertices[i] + 1];
    }
    return { topology: { ...this.topology, xy, arcStart }, vertices };
  }

  private link(from: number, to: number): void {
    this.next[from] = to;
    this.previous[to] = from;
  }
}
