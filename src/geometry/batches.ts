import type { Column, Features, Polygons } from "./features.js";

export function featureCount({ featureStart }: Polygons): number {
  return featureStart.length - 1;
}

/** Also takes the number of features, and then gives the number of vertices. */
export function firstVertexOf({ ringStart, partStart, featureStart }: Polygons, feature: number): number {
  return ringStart[partStart[featureStart[feature]]];
}

/** Copies of the features in their order, each within both limits unless it is a single feature. */
export function* batchesOf(features: Features, mostVertices: number, mostFeatures: number): Generator<Features> {
  const count = featureCount(features);
  for (let from = 0, to = 1; from < count; from = to++) {
    const lastVertex = firstVertexOf(features, from) + mostVertices;
    while (to < count && to - from < mostFeatures && firstVertexOf(features, to + 1) <= lastVertex) to++;
    yield sliceFeatures(features, from, to);
  }
}

function sliceFeatures(features: Features, from: number, to: number): Features {
  const { xy, ringStart, partStart, featureStart, columns, types, m } = features;
  const [firstPart, lastPart] = [featureStart[from], featureStart[to]];
  const [firstRing, lastRing] = [partStart[firstPart], partStart[lastPart]];
  const [firstVertex, lastVertex] = [ringStart[firstRing], ringStart[lastRing]];
  return {
    xy: xy.slice(2 * firstVertex, 2 * lastVertex),
    ringStart: fromZero(ringStart, firstRing, lastRing),
    partStart: fromZero(partStart, firstPart, lastPart),
    featureStart: fromZero(featureStart, from, to),
    columns: columns.map((column) => sliceColumn(column, from, to)),
    types: types?.slice(from, to),
    m: m?.slice(firstVertex, lastVertex),
  };
}

function fromZero(starts: Uint32Array, from: number, to: number): Uint32Array {
  const shifted = starts.slice(from, to + 1);
  for (let i = 0; i < shifted.length; i++) shifted[i] -= starts[from];
  return shifted;
}

/** Encoders prepare every text of a column, so a batch lists only those that it uses. */
function sliceColumn(column: Column, from: number, to: number): Column {
  if (column instanceof Float64Array) return column.slice(from, to);
  const used = new Map<number, number>();
  const codes = column.codes.slice(from, to);
  for (let i = 0; i < codes.length; i++) {
    if (codes[i] < 0) continue;
    if (!used.has(codes[i])) used.set(codes[i], used.size);
    codes[i] = used.get(codes[i]) ?? -1;
  }
  return { codes, texts: Array.from(used.keys(), (code) => column.texts[code]) };
}
