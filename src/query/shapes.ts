import { dimensionOf, type Features } from "../geometry/features.js";

export const EMPTY = -1;

/**
 * A layer's geometry as paths of segments, so that points, lines and rings meet by one rule. A ring repeats its first
 * vertex and has its polygon on the left. A point is a segment of no length, and no other segment is. A segment is
 * known by its first vertex.
 */
export interface Shapes {
  xy: Float64Array;
  /** Path to its first vertex. */
  start: Uint32Array;
  /** Feature to its first path. */
  firstPath: Uint32Array;
  /** By path. */
  featureOf: Int32Array;
  isHole: Uint8Array;
  /** By feature: 0, 1, 2 or EMPTY. */
  dimension: Int8Array;
}

export function shapesOf({ xy, ringStart, partStart, featureStart, types }: Features): Shapes {
  const paths = ringStart.length - 1;
  const shapes: Shapes = {
    xy: new Float64Array(xy.length + 2 * paths),
    start: new Uint32Array(paths + 1),
    firstPath: featureStart.map((part) => partStart[part]),
    featureOf: new Int32Array(paths),
    isHole: new Uint8Array(paths).fill(1),
    dimension: new Int8Array(featureStart.length - 1).fill(EMPTY),
  };
  const { start, firstPath, dimension } = shapes;
  for (let part = 0; part + 1 < partStart.length; part++) shapes.isHole[partStart[part]] = 0;
  for (let feature = 0; feature < dimension.length; feature++) {
    const declared = types ? dimensionOf(types[feature]) : 2;
    for (let path = firstPath[feature]; path < firstPath[feature + 1]; path++) {
      shapes.featureOf[path] = feature;
      start[path + 1] = copyPath(xy, ringStart[path], ringStart[path + 1], declared === 2, shapes.xy, start[path]);
      // Lines of no length are points.
      const isPoint = declared < 2 && samePoint(shapes.xy, start[path], shapes.xy, start[path] + 1);
      dimension[feature] = Math.max(dimension[feature], isPoint ? 0 : declared);
    }
  }
  return { ...shapes, xy: shapes.xy.subarray(0, 2 * start[paths]) };
}

/** Returns the vertex after the copy. */
function copyPath(xy: Float64Array, from: number, to: number, closes: boolean, copy: Float64Array, first: number) {
  let at = first;
  for (let vertex = from; vertex < to; vertex++) {
    if (at > first && samePoint(xy, vertex, copy, at - 1)) continue;
    copy[2 * at] = xy[2 * vertex];
    copy[2 * at++ + 1] = xy[2 * vertex + 1];
  }
  if (at > first + 1 && (!closes || samePoint(copy, first, copy, at - 1))) return at;
  copy[2 * at] = xy[2 * from];
  copy[2 * at + 1] = xy[2 * from + 1];
  return at + 1;
}

export function samePoint(xy: Float64Array, vertex: number, otherXy: Float64Array, other: number): boolean {
  return xy[2 * vertex] === otherXy[2 * other] && xy[2 * vertex + 1] === otherXy[2 * other + 1];
}

export const pointKey = (x: number, y: number): string => `${x} ${y}`;

/** The boundary of a feature of lines: the points at which an odd number of them end. */
export function endsOf({ xy, start, firstPath, dimension }: Shapes, feature: number): Set<string> {
  const ends = new Set<string>();
  if (dimension[feature] !== 1) return ends;
  for (let path = firstPath[feature]; path < firstPath[feature + 1]; path++) {
    for (const vertex of [start[path], start[path + 1] - 1]) {
      const key = pointKey(xy[2 * vertex], xy[2 * vertex + 1]);
      if (!ends.delete(key)) ends.add(key);
    }
  }
  return ends;
}
