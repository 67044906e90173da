import type { Metric } from "../crs/patch.js";
import { squaredDistance } from "../geometry/segments.js";
import { arcCount, NONE, segmentCount, type Topology } from "../topology/topology.js";
import type { Edit, Mesh } from "./mesh.js";

/** Coordinates are rounded when they go to the CRS, and that must not carry a boundary past the tolerance. */
const MARGIN = 1 - 1e-6;

/**
 * Keeps a boundary within the tolerance of the original, both ways.
 *
 * Each vertex has an anchor, a point of the original arc within the tolerance of it, and anchors come in order. So
 * each segment stands for a stretch of the original. If the stretch's vertices are within the tolerance of the
 * segment, then so is all of it; and as it runs from near one end to near the other, it passes every point of the
 * segment within the tolerance too.
 */
export class Corridor {
  /** By vertex: its anchor, as a fractional vertex number of `original`, and how far on the next one's is. */
  private readonly anchor: Float64Array;
  private readonly span: Float64Array;
  /** By segment: the squared distance between it and its stretch, integrated along the stretch. */
  private readonly error: Float64Array;
  private readonly mesh: Mesh;
  /** The original arcs in units of the tolerance. A ring goes round twice, so that no stretch wraps. */
  private readonly original: Float64Array;
  private readonly arcStart: Int32Array;
  /** By arc: the segments in one lap of a ring, or 0. */
  private readonly lap: Int32Array;
  private readonly xPerX: number;
  private readonly xPerY: number;
  private readonly yPerY: number;
  private readonly unit: number;

  /** `anchors` are those of the mesh's vertices, from `anchorsOf`; without them the mesh is still the original. */
  constructor(mesh: Mesh, source: Topology, metric: Metric, tolerance: number, anchors?: Float64Array) {
    const arcs = arcCount(source);
    this.mesh = mesh;
    this.unit = tolerance * MARGIN;
    [this.xPerX, this.xPerY, this.yPerY] = metric.map((scale) => scale / this.unit);
    this.anchor = new Float64Array(mesh.next.length);
    this.span = new Float64Array(mesh.next.length);
    this.error = new Float64Array(mesh.next.length);
    this.arcStart = new Int32Array(arcs + 1);
    this.lap = new Int32Array(arcs);
    for (let arc = 0; arc < arcs; arc++) {
      if (source.origin[2 * arc] === NONE) this.lap[arc] = segmentCount(source, arc);
      this.arcStart[arc + 1] = this.arcStart[arc] + segmentCount(source, arc) + 1 + this.lap[arc];
    }
    // One spare vertex, which an anchor at the very end is interpolated towards by nothing.
    this.original = new Float64Array(2 * this.arcStart[arcs] + 2);
    for (let arc = 0; arc < arcs; arc++) this.copyArc(source, arc, anchors);
  }

  private copyArc(source: Topology, arc: number, anchors: Float64Array | undefined): void {
    const { original, arcStart, mesh } = this;
    const end = source.arcStart[arc + 1];
    for (let to = arcStart[arc], from = source.arcStart[arc]; to < arcStart[arc + 1]; to++, from++) {
      if (from === end) from -= this.lap[arc];
      original[2 * to] = this.xPerX * source.xy[2 * from] + this.xPerY * source.xy[2 * from + 1];
      original[2 * to + 1] = this.yPerY * source.xy[2 * from + 1];
    }
    const head = mesh.head[arc];
    for (let vertex = head; mesh.arc[vertex] === arc; vertex++) {
      this.anchor[vertex] = this.firstLap(arc, anchors ? anchors[vertex] : arcStart[arc] + vertex - head);
      if (mesh.next[vertex] !== NONE) this.span[vertex] = anchors ? anchors[vertex + 1] - anchors[vertex] : 1;
    }
  }

  /** Whether the edit stays in the corridor. If so, gives its new vertex the nearest anchor that will do. */
  admits(edit: Edit): boolean {
    const { original } = this;
    const { first, last } = edit;
    const start = this.anchor[first];
    const stop = this.stopOf(edit);
    const ax = this.xOf(first);
    const ay = this.yOf(first);
    const dx = this.xOf(last);
    const dy = this.yOf(last);
    // The original's vertices strictly between the two anchors.
    const firstInside = (start | 0) + 1;
    const lastInside = Math.ceil(stop) - 1;
    if (!edit.bent) {
      for (let i = firstInside; i <= lastInside; i++) {
        if (squaredDistance(original[2 * i], original[2 * i + 1], ax, ay, dx, dy) > 1) return false;
      }
      edit.errorBefore = this.errorOf(start, stop, ax, ay, dx, dy);
      edit.errorAfter = 0;
      return true;
    }

    const ex = this.xPerX * edit.x + this.xPerY * edit.y;
    const ey = this.yPerY * edit.y;
    let high = firstInside;
    while (high <= lastInside && squaredDistance(original[2 * high], original[2 * high + 1], ax, ay, ex, ey) <= 1)
      high++;
    let low = lastInside;
    while (low >= firstInside && squaredDistance(original[2 * low], original[2 * low + 1], ex, ey, dx, dy) <= 1) low--;
    let nearest = 1;
    let anchor = -1;
    for (let i = low; i < high; i++) {
      const x = original[2 * i];
      const y = original[2 * i + 1];
      const ux = original[2 * i + 2] - x;
      const uy = original[2 * i + 3] - y;
      const foot = ((ex - x) * ux + (ey - y) * uy) / (ux * ux + uy * uy);
      const t = Math.min(1, stop - i, Math.max(0, start - i, foot));
      const distance = (x + t * ux - ex) ** 2 + (y + t * uy - ey) ** 2;
      if (distance <= nearest) {
        nearest = distance;
        anchor = i + t;
      }
    }
    if (anchor < 0) return false;
    edit.anchor = anchor;
    edit.errorBefore = this.errorOf(start, anchor, ax, ay, ex, ey);
    edit.errorAfter = this.errorOf(anchor, stop, ex, ey, dx, dy);
    return true;
  }

  /** How much worse an admitted edit fits the original than what it replaces, in tolerances cubed. */
  costOf(edit: Edit): number {
    let cost = edit.errorBefore + edit.errorAfter;
    for (let vertex = edit.first; vertex !== edit.last; vertex = this.mesh.next[vertex]) cost -= this.error[vertex];
    return cost;
  }

  /** Where the stretch of the segments that an edit replaces ends. */
  stopOf({ first, last }: Edit): number {
    let stop = this.anchor[first];
    for (let vertex = first; vertex !== last; vertex = this.mesh.next[vertex]) stop += this.span[vertex];
    return Math.min(stop, this.arcStart[this.mesh.arc[first] + 1] - 1);
  }

  /** Follows an edit that the mesh has applied, given `stopOf` from before. */
  record(edit: Edit, added: number, stop: number): void {
    const { first } = edit;
    this.span[first] = (edit.bent ? edit.anchor : stop) - this.anchor[first];
    this.error[first] = edit.errorBefore;
    if (!edit.bent) return;
    this.anchor[added] = this.firstLap(this.mesh.arc[first], edit.anchor);
    this.span[added] = stop - edit.anchor;
    this.error[added] = edit.errorAfter;
  }

  /** The anchors of the mesh's `vertices`, which are in the order of `shape`, rising along each arc. */
  anchorsOf(shape: Topology, vertices: Int32Array): Float64Array {
    const anchors = new Float64Array(vertices.length);
    for (let arc = 0; arc < arcCount(shape); arc++) {
      const first = shape.arcStart[arc];
      anchors[first] = this.anchor[vertices[first]];
      for (let i = first + 1; i < shape.arcStart[arc + 1]; i++)
        anchors[i] = anchors[i - 1] + this.span[vertices[i - 1]];
    }
    return anchors;
  }

  /** The farthest that a segment and its stretch are apart, in metres. No boundary has moved more. */
  largestShift(): number {
    const { original, mesh } = this;
    let largest = 0;
    for (let vertex = 0; vertex < mesh.next.length; vertex++) {
      if (mesh.next[vertex] === NONE) continue;
      const ax = this.xOf(vertex);
      const ay = this.yOf(vertex);
      const bx = this.xOf(mesh.next[vertex]);
      const by = this.yOf(mesh.next[vertex]);
      const start = this.anchor[vertex];
      largest = Math.max(largest, (this.along(start, 0) - ax) ** 2 + (this.along(start, 1) - ay) ** 2);
      for (let i = (start | 0) + 1; i < start + this.span[vertex] - 1e-9; i++) {
        largest = Math.max(largest, squaredDistance(original[2 * i], original[2 * i + 1], ax, ay, bx, by));
      }
    }
    return Math.sqrt(largest) * this.unit;
  }

  private errorOf(start: number, stop: number, ax: number, ay: number, bx: number, by: number): number {
    const { original } = this;
    const ux = bx - ax;
    const uy = by - ay;
    let x = this.along(start, 0);
    let y = this.along(start, 1);
    let across = (x - ax) * uy - (y - ay) * ux;
    let sum = 0;
    for (let i = (start | 0) + 1, done = false; !done; i++) {
      done = i >= stop;
      const nextX = done ? this.along(stop, 0) : original[2 * i];
      const nextY = done ? this.along(stop, 1) : original[2 * i + 1];
      const nextAcross = (nextX - ax) * uy - (nextY - ay) * ux;
      const length = Math.sqrt((nextX - x) * (nextX - x) + (nextY - y) * (nextY - y));
      sum += length * (across * across + across * nextAcross + nextAcross * nextAcross);
      x = nextX;
      y = nextY;
      across = nextAcross;
    }
    return sum / (3 * (ux * ux + uy * uy) + 1e-30);
  }

  /** One coordinate of the original at a fractional vertex number. */
  private along(place: number, axis: number): number {
    const at = 2 * (place | 0) + axis;
    return this.original[at] + (place - (place | 0)) * (this.original[at + 2] - this.original[at]);
  }

  private firstLap(arc: number, place: number): number {
    return place >= this.arcStart[arc] + this.lap[arc] ? place - this.lap[arc] : place;
  }

  private xOf(vertex: number): number {
    return this.xPerX * this.mesh.xy[2 * vertex] + this.xPerY * this.mesh.xy[2 * vertex + 1];
  }

  private yOf(vertex: number): number {
    return this.yPerY * this.mesh.xy[2 * vertex + 1];
  }
}
