import type { Metric } from "../crs/patch.js";
import { squaredDistance } from "../geometry/segments.js";
import { arcCount, NONE, type Topology } from "../topology/topology.js";
import type { Edit, Mesh } from "./mesh.js";
import { Original } from "./original.js";

/** Coordinates are rounded when they go to the CRS, and that must not carry a boundary past the tolerance. */
const MARGIN = 1 - 1e-6;

/**
 * Keeps a boundary within the tolerance of the original, both ways.
 *
 * Each vertex has an anchor, a place on the original arc within the tolerance of it, and anchors come in order. So
 * each segment stands for a stretch of the original. If the stretch's vertices are within the tolerance of the
 * segment, then so is all of it; and as it runs from near one end to near the other, it passes every point of the
 * segment within the tolerance too.
 */
export class Corridor {
  readonly original: Original;
  /** By vertex: its anchor, and how far on the next one's is. */
  readonly anchor: Float64Array;
  readonly span: Float64Array;
  /** From the working plane to the original's, in which the tolerance is 1. */
  readonly xPerX: number;
  readonly xPerY: number;
  readonly yPerY: number;
  private readonly mesh: Mesh;
  private readonly tolerance: number;

  /** `anchors` are those of the mesh's vertices, from `anchorsOf`; without them the mesh is still the original. */
  constructor(mesh: Mesh, source: Topology, metric: Metric, tolerance: number, anchors?: Float64Array) {
    this.mesh = mesh;
    this.tolerance = tolerance * MARGIN;
    this.xPerX = metric[0] / this.tolerance;
    this.xPerY = metric[1] / this.tolerance;
    this.yPerY = metric[2] / this.tolerance;
    this.original = new Original(source, [this.xPerX, this.xPerY, this.yPerY]);
    this.anchor = new Float64Array(mesh.next.length);
    this.span = new Float64Array(mesh.next.length);
    for (let arc = 0; arc < arcCount(source); arc++) {
      const head = mesh.head[arc];
      for (let vertex = head; mesh.arc[vertex] === arc; vertex++) {
        const place = anchors ? anchors[vertex] : this.original.arcStart[arc] + vertex - head;
        this.anchor[vertex] = this.original.firstLap(arc, place);
        if (mesh.next[vertex] !== NONE) this.span[vertex] = anchors ? anchors[vertex + 1] - anchors[vertex] : 1;
      }
    }
  }

  /** Sets the edit's ends, and the stretch of the original between their anchors. */
  open(edit: Edit, first: number, last: number): Edit {
    const { next, arc } = this.mesh;
    let stop = this.anchor[first];
    for (let vertex = first; vertex !== last; vertex = next[vertex]) stop += this.span[vertex];
    edit.first = first;
    edit.last = last;
    edit.start = this.anchor[first];
    // Rounding may have carried the sum past the arc's end.
    edit.stop = Math.min(stop, this.original.arcStart[arc[first] + 1] - 1);
    return edit;
  }

  /** Whether the edit stays in the corridor. If so, gives its new vertex the nearest anchor that will do. */
  admits(edit: Edit): boolean {
    const { xPerX, xPerY, yPerY } = this;
    const { first, last, start, stop } = edit;
    const { xy } = this.mesh;
    const points = this.original.xy;
    const ax = xPerX * xy[2 * first] + xPerY * xy[2 * first + 1];
    const ay = yPerY * xy[2 * first + 1];
    const dx = xPerX * xy[2 * last] + xPerY * xy[2 * last + 1];
    const dy = yPerY * xy[2 * last + 1];
    const ex = edit.bent ? xPerX * edit.x + xPerY * edit.y : dx;
    const ey = edit.bent ? yPerY * edit.y : dy;
    // The original's vertices strictly between the two anchors.
    const firstInside = (start | 0) + 1;
    const lastInside = (Math.ceil(stop) | 0) - 1;

    let high = firstInside;
    while (high <= lastInside && squaredDistance(points[2 * high], points[2 * high + 1], ax, ay, ex, ey) <= 1) high++;
    if (!edit.bent) return high > lastInside;
    let low = lastInside;
    while (low >= firstInside && squaredDistance(points[2 * low], points[2 * low + 1], ex, ey, dx, dy) <= 1) low--;

    let nearest = 1;
    let anchor = -1;
    for (let i = low; i < high; i++) {
      const x = ex - points[2 * i];
      const y = ey - points[2 * i + 1];
      const ux = points[2 * i + 2] - points[2 * i];
      const uy = points[2 * i + 3] - points[2 * i + 1];
      const t = Math.min(1, stop - i, Math.max(0, start - i, (x * ux + y * uy) / (ux * ux + uy * uy)));
      const distance = (t * ux - x) * (t * ux - x) + (t * uy - y) * (t * uy - y);
      if (distance <= nearest) {
        nearest = distance;
        anchor = i + t;
      }
    }
    edit.anchor = anchor;
    return anchor >= 0;
  }

  /** Follows an admitted edit that the mesh has applied. */
  record({ first, bent, start, stop, anchor }: Edit): void {
    this.span[first] = (bent ? anchor : stop) - start;
    if (!bent) return;
    const added = this.mesh.next[first];
    this.anchor[added] = this.original.firstLap(this.mesh.arc[first], anchor);
    this.span[added] = stop - anchor;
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
    const { xPerX, xPerY, yPerY, anchor, span } = this;
    const { xy, next } = this.mesh;
    const points = this.original.xy;
    let largest = 0;
    for (let vertex = 0; vertex < next.length; vertex++) {
      if (next[vertex] === NONE) continue;
      const ax = xPerX * xy[2 * vertex] + xPerY * xy[2 * vertex + 1];
      const ay = yPerY * xy[2 * vertex + 1];
      const bx = xPerX * xy[2 * next[vertex]] + xPerY * xy[2 * next[vertex] + 1];
      const by = yPerY * xy[2 * next[vertex] + 1];
      const edge = anchor[vertex] | 0;
      const t = anchor[vertex] - edge;
      const x = points[2 * edge] + t * (points[2 * edge + 2] - points[2 * edge]) - ax;
      const y = points[2 * edge + 1] + t * (points[2 * edge + 3] - points[2 * edge + 1]) - ay;
      largest = Math.max(largest, x * x + y * y);
      for (let i = edge + 1; i < anchor[vertex] + span[vertex] - 1e-9; i++) {
        largest = Math.max(largest, squaredDistance(points[2 * i], points[2 * i + 1], ax, ay, bx, by));
      }
    }
    return Math.sqrt(largest) * this.tolerance;
  }
}
