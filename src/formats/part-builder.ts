import { IntList } from "../geometry/lists.js";
import { enlarged } from "./column-builder.js";
import { GeometryFault } from "./geometry-fault.js";
import type { Shapes } from "./layer-reader.js";

export const BATCH_VERTICES = 1 << 16;
const ROOM = BATCH_VERTICES + (BATCH_VERTICES >> 2);

/** Gathers points, lines and polygons, with rings opened and turned as `Polygons` has them. */
export class PartBuilder {
  /** For a reader to set when it drops a Z value. */
  hadZ = false;
  protected readonly keepsAll: boolean;
  protected vertices = 0;
  /** A bit for each dimension among the parts of the feature being built. */
  protected dimensions = 0;
  private xy = new Float64Array(2 * ROOM);
  private m: Float64Array | undefined;
  private readonly ringStart = startList();
  private readonly partStart = startList();
  private unclosed: number[] = [];

  constructor(shapes: Shapes) {
    this.keepsAll = shapes === "all";
  }

  get parts(): number {
    return this.partStart.length - 1;
  }

  /** Makes room for this many more vertices at once, which spares a huge polygon the doubling. */
  reserve(vertices: number): void {
    const wanted = this.vertices + vertices;
    if (2 * wanted <= this.xy.length) return;
    const room = Math.max(wanted, this.vertices + (this.vertices >> 1));
    this.xy = enlarged(this.xy, 2 * room);
    this.m &&= enlarged(this.m, room).fill(Number.NaN, this.vertices);
  }

  addVertex(x: number, y: number): void {
    if (2 * this.vertices === this.xy.length) this.reserve(1);
    this.xy[2 * this.vertices] = x;
    this.xy[2 * this.vertices++ + 1] = y;
  }

  /** Gives the last vertex its M value. */
  addMeasure(m: number): void {
    if (!this.keepsAll) return;
    this.m ??= new Float64Array(this.xy.length / 2).fill(Number.NaN);
    this.m[this.vertices - 1] = m;
  }

  /** Ends a polygon's ring. Its first is its shell. */
  endRing(): void {
    const { xy } = this;
    const ring = this.ringStart.length - 1;
    const first = this.ringStart.items[ring];
    const isShell = ring === this.partStart.items[this.parts];
    const last = this.vertices - 1;
    // OGC allows an empty ring, which bounds nothing.
    if (last < first && !isShell) return;
    if (last > first && xy[2 * first] === xy[2 * last] && xy[2 * first + 1] === xy[2 * last + 1]) {
      if (this.m) this.m[last] = Number.NaN;
      this.vertices--;
    } else this.unclosed.push(ring);
    this.ringStart.push(this.vertices);
    if (ringArea(xy, first, this.vertices) >= 0 === isShell) return;
    reverseVertices(xy, first + 1, this.vertices - 1);
    this.m?.subarray(first + 1, this.vertices).reverse();
  }

  /** Ends a polygon. */
  endPart(): void {
    const shell = this.partStart.items[this.parts];
    const starts = this.ringStart.items;
    if (starts[shell] === this.vertices) {
      this.ringStart.length = shell + 1;
      while (this.unclosed[this.unclosed.length - 1] >= shell) this.unclosed.pop();
      return;
    }
    if (this.keepsAll && starts[shell + 1] === starts[shell]) throw new GeometryFault("has holes in an empty shell");
    this.partStart.push(this.ringStart.length - 1);
    this.dimensions |= 4;
  }

  endLine(): void {
    this.endPath(2);
  }

  endPoint(): void {
    this.endPath(1);
  }

  protected isFiniteFrom(vertex: number): boolean {
    const { xy } = this;
    for (let i = 2 * vertex, end = 2 * this.vertices; i < end; i++) if (xy[i] - xy[i] !== 0) return false;
    return true;
  }

  protected takeParts() {
    const parts = {
      xy: this.xy.subarray(0, 2 * this.vertices),
      m: this.m?.subarray(0, this.vertices),
      ringStart: takeStarts(this.ringStart),
      partStart: takeStarts(this.partStart),
      unclosed: this.unclosed,
      hadZ: this.hadZ,
    };
    this.xy = new Float64Array(2 * ROOM);
    this.m = undefined;
    this.vertices = 0;
    this.unclosed = [];
    return parts;
  }

  private endPath(dimension: number): void {
    const first = this.ringStart.items[this.ringStart.length - 1];
    if (!this.keepsAll) this.vertices = first;
    if (this.vertices === first) return;
    this.ringStart.push(this.vertices);
    this.partStart.push(this.ringStart.length - 1);
    this.dimensions |= dimension;
  }
}

export function startList(): IntList {
  const starts = new IntList(1024);
  starts.push(0);
  return starts;
}

export function takeStarts(starts: IntList): Uint32Array {
  const taken = new Uint32Array(starts.toArray().buffer);
  starts.length = 1;
  return taken;
}

/** Twice the signed area of the ring of the vertices `from` up to `to`. */
export function ringArea(xy: Float64Array, from: number, to: number): number {
  const x = xy[2 * from];
  const y = xy[2 * from + 1];
  let area = 0;
  for (let i = 2 * from + 2; i < 2 * to - 2; i += 2)
    area += (xy[i] - x) * (xy[i + 3] - y) - (xy[i + 2] - x) * (xy[i + 1] - y);
  return area;
}

function reverseVertices(xy: Float64Array, first: number, last: number): void {
  for (let i = 2 * first, j = 2 * last; i < j; i += 2, j -= 2) {
    const x = xy[i];
    const y = xy[i + 1];
    xy[i] = xy[j];
    xy[i + 1] = xy[j + 1];
    xy[j] = x;
    xy[j + 1] = y;
  }
}
