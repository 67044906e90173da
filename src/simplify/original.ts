import type { Metric } from "../crs/patch.js";
import { arcCount, NONE, segmentCount, type Topology } from "../topology/topology.js";

/** Integrals along a line of 1, x, y, xx, xy and yy. */
export const MOMENTS = 6;

/**
 * The arcs before simplification, on the ground and in units of the tolerance. A place on them is a fractional
 * vertex number. A ring goes round twice, so that no stretch between two places has to wrap.
 */
export class Original {
  readonly xy: Float64Array;
  readonly arcStart: Int32Array;
  /** By arc: the segments in one lap of a ring, or 0. */
  readonly lap: Int32Array;
  /** By vertex: the length of the edge that leaves it, and the moments of its arc so far about the arc's start. */
  private readonly length: Float64Array;
  private readonly moments: Float64Array;

  constructor(source: Topology, [xPerX, xPerY, yPerY]: Metric) {
    const arcs = arcCount(source);
    const arcStart = new Int32Array(arcs + 1);
    const lap = new Int32Array(arcs);
    for (let arc = 0; arc < arcs; arc++) {
      if (source.origin[2 * arc] === NONE) lap[arc] = segmentCount(source, arc);
      arcStart[arc + 1] = arcStart[arc] + segmentCount(source, arc) + 1 + lap[arc];
    }
    this.arcStart = arcStart;
    this.lap = lap;
    // One spare vertex, for a place at the very end to be no way towards.
    this.xy = new Float64Array(2 * arcStart[arcs] + 2);
    this.length = new Float64Array(arcStart[arcs]);
    this.moments = new Float64Array(MOMENTS * arcStart[arcs]);

    const { xy, length, moments } = this;
    for (let arc = 0; arc < arcs; arc++) {
      const first = arcStart[arc];
      for (let vertex = first, from = source.arcStart[arc]; vertex < arcStart[arc + 1]; vertex++, from++) {
        if (from === source.arcStart[arc + 1]) from -= lap[arc];
        xy[2 * vertex] = xPerX * source.xy[2 * from] + xPerY * source.xy[2 * from + 1];
        xy[2 * vertex + 1] = yPerY * source.xy[2 * from + 1];
        if (vertex === first) continue;
        const dx = xy[2 * vertex] - xy[2 * vertex - 2];
        const dy = xy[2 * vertex + 1] - xy[2 * vertex - 1];
        length[vertex - 1] = Math.sqrt(dx * dx + dy * dy);
        this.integrate(first, vertex - 1, 1, moments, MOMENTS * vertex);
      }
    }
  }

  /** Writes to `out`, from index `at`, the moments of an arc up to the share `t` of the edge that leaves `vertex`. */
  integrate(first: number, vertex: number, t: number, out: Float64Array, at: number): void {
    const { xy, moments } = this;
    const dx = t * (xy[2 * vertex + 2] - xy[2 * vertex]);
    const dy = t * (xy[2 * vertex + 3] - xy[2 * vertex + 1]);
    const x = xy[2 * vertex] - xy[2 * first] + 0.5 * dx;
    const y = xy[2 * vertex + 1] - xy[2 * first + 1] + 0.5 * dy;
    const length = t * this.length[vertex];
    const from = MOMENTS * vertex;
    out[at] = moments[from] + length;
    out[at + 1] = moments[from + 1] + length * x;
    out[at + 2] = moments[from + 2] + length * y;
    out[at + 3] = moments[from + 3] + length * (x * x + dx * dx * (1 / 12));
    out[at + 4] = moments[from + 4] + length * (x * y + dx * dy * (1 / 12));
    out[at + 5] = moments[from + 5] + length * (y * y + dy * dy * (1 / 12));
  }

  /** The same place on a ring's first lap. */
  firstLap(arc: number, place: number): number {
    return place >= this.arcStart[arc] + this.lap[arc] ? place - this.lap[arc] : place;
  }
}
