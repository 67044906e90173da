import type { Column, Field } from "../geometry/features.js";
import type { StoredFeatures } from "./layer-reader.js";

const BATCH_VERTICES = 1 << 16;
const BATCH_FEATURES = 1 << 12;

/** Gathers the features that a reader finds into batches, with rings opened and turned as `Polygons` has them. */
export class FeatureBuilder {
  private readonly fields: Field[];
  private xy = new Float64Array(4 * BATCH_VERTICES);
  private vertices = 0;
  private ringStart = [0];
  private partStart = [0];
  private featureStart = [0];
  private unclosed: number[] = [];
  private fids: number[] = [];
  private rows: unknown[][] = [];

  constructor(fields: Field[]) {
    this.fields = fields;
  }

  get full(): boolean {
    return this.vertices >= BATCH_VERTICES || this.fids.length >= BATCH_FEATURES;
  }

  /** Makes room for this many more vertices at once, which spares a huge polygon the doubling. */
  reserve(vertices: number): void {
    if (2 * (this.vertices + vertices) <= this.xy.length) return;
    const grown = new Float64Array(2 * (this.vertices + vertices));
    grown.set(this.xy.subarray(0, 2 * this.vertices));
    this.xy = grown;
  }

  addVertex(x: number, y: number): void {
    if (2 * this.vertices === this.xy.length) this.reserve(this.vertices >> 1);
    this.xy[2 * this.vertices] = x;
    this.xy[2 * this.vertices++ + 1] = y;
  }

  endRing(): void {
    const { xy, ringStart, partStart } = this;
    const ring = ringStart.length - 1;
    const first = 2 * ringStart[ring];
    let last = 2 * this.vertices - 2;
    // OGC allows an empty ring, which bounds nothing.
    if (last < first && ring > partStart[partStart.length - 1]) return;
    if (last > first && xy[first] === xy[last] && xy[first + 1] === xy[last + 1]) last = 2 * --this.vertices - 2;
    else this.unclosed.push(ring);
    ringStart.push(this.vertices);
    let area = 0;
    for (let i = first + 2; i < last; i += 2) {
      area += (xy[i] - xy[first]) * (xy[i + 3] - xy[first + 1]) - (xy[i + 2] - xy[first]) * (xy[i + 1] - xy[first + 1]);
    }
    if (area >= 0 === (ring === partStart[partStart.length - 1])) return;
    for (let i = first + 2, j = last; i < j; i += 2, j -= 2) {
      const x = xy[i];
      const y = xy[i + 1];
      xy[i] = xy[j];
      xy[i + 1] = xy[j + 1];
      xy[j] = x;
      xy[j + 1] = y;
    }
  }

  endPart(): void {
    const first = this.partStart[this.partStart.length - 1];
    if (this.ringStart[first] === this.vertices) this.dropRings(first);
    else this.partStart.push(this.ringStart.length - 1);
  }

  get parts(): number {
    return this.partStart.length - 1;
  }

  /** Forgets all but the first `parts` parts, for a geometry that turns out to be no polygon. */
  keepParts(parts: number): void {
    this.partStart.length = parts + 1;
    this.dropRings(this.partStart[parts]);
  }

  /** `values` are in the order of the fields. */
  endFeature(fid: number, values: unknown[]): void {
    this.featureStart.push(this.parts);
    this.fids.push(fid);
    this.rows.push(values);
  }

  take(done: number): StoredFeatures {
    const batch = {
      xy: this.xy.subarray(0, 2 * this.vertices),
      ringStart: Uint32Array.from(this.ringStart),
      partStart: Uint32Array.from(this.partStart),
      featureStart: Uint32Array.from(this.featureStart),
      columns: this.fields.map((field, i) => columnOf(field, this.rows, i)),
      fids: Float64Array.from(this.fids),
      unclosed: this.unclosed,
      done,
    };
    this.xy = new Float64Array(4 * BATCH_VERTICES);
    this.vertices = 0;
    this.ringStart = [0];
    this.partStart = [0];
    this.featureStart = [0];
    this.unclosed = [];
    this.fids = [];
    this.rows = [];
    return batch;
  }

  private dropRings(from: number): void {
    this.ringStart.length = from + 1;
    this.vertices = this.ringStart[from];
    while (this.unclosed[this.unclosed.length - 1] >= from) this.unclosed.pop();
  }
}

/** A value that is no number is null in a numeric column, but for text that spells one. */
function columnOf({ type }: Field, rows: unknown[][], index: number): Column {
  if (type !== "text") {
    return Float64Array.from(rows, ({ [index]: value }) =>
      typeof value === "number" || (typeof value === "string" && value.trim() !== "") ? Number(value) : Number.NaN,
    );
  }
  const texts = new Map<string, number>();
  const codes = Int32Array.from(rows, ({ [index]: value }) => {
    if (value === null || value === undefined) return -1;
    const text = typeof value === "object" ? JSON.stringify(value) : String(value);
    if (!texts.has(text)) texts.set(text, texts.size);
    return texts.get(text) ?? -1;
  });
  return { codes, texts: [...texts.keys()] };
}
