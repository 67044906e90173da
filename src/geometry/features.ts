/**
 * Many polygons in flat arrays. Each `...Start` array has one entry more than it has items.
 * A part's first ring is its shell. Shells have positive signed area (counter-clockwise with y up) and
 * holes negative. A ring does not repeat its first vertex.
 */
export interface Polygons {
  xy: Float64Array;
  /** Ring to its first vertex. */
  ringStart: Uint32Array;
  /** Part to its first ring. */
  partStart: Uint32Array;
  /** Feature to its first part. */
  featureStart: Uint32Array;
}

/** Text values as codes into a list, since most features share a few names. Code -1 is null. */
export interface TextColumn {
  codes: Int32Array;
  texts: string[];
}

/** One value a feature. In a numeric column NaN is null. */
export type Column = Float64Array | TextColumn;

export interface Field {
  name: string;
  type: "integer" | "real" | "text";
}

/** A batch of a layer's features, with one column for each of the layer's fields. */
export interface Features extends Polygons {
  columns: Column[];
}
