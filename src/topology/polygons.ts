import { type Affine, applyAffine, determinant } from "../geometry/affine.js";
import type { Polygons } from "../geometry/features.js";
import type { Groups } from "../geometry/lists.js";
import { type Rings, shellOf } from "./rings.js";
import { copyHalfArc, firstVertex, NONE, segmentCount, type Topology } from "./topology.js";

/**
 * Writes out each group of faces as one feature. `optional` marks nodes that are no junctions of the map:
 * one is left out where the boundary runs straight through it along an axis.
 */
export function polygonsOf(topology: Topology, rings: Rings, features: Groups, optional?: Uint8Array): Polygons {
  const { faceStart, ringStart, halves } = rings;
  const faces = features.items;
  let ringCount = 0;
  let vertexCount = 0;
  for (const face of faces) {
    ringCount += faceStart[face + 1] - faceStart[face];
    for (let i = ringStart[faceStart[face]]; i < ringStart[faceStart[face + 1]]; i++) {
      vertexCount += segmentCount(topology, halves[i] >> 1);
    }
  }

  const xy = new Float64Array(2 * vertexCount);
  const vertexStart = new Uint32Array(ringCount + 1);
  const partStart = new Uint32Array(faces.length + 1);
  let vertex = 0;
  let written = 0;
  const writeRing = (ring: number): void => {
    let before = halves[ringStart[ring + 1] - 1];
    for (let i = ringStart[ring]; i < ringStart[ring + 1]; before = halves[i++]) {
      const half = halves[i];
      const first = vertex;
      vertex = copyHalfArc(topology, half, xy, vertex);
      const node = topology.origin[half];
      if (optional && node !== NONE && optional[node] && runsStraight(topology, before, half)) {
        xy.copyWithin(2 * first, 2 * first + 2, 2 * vertex--);
      }
    }
    vertexStart[++written] = vertex;
  };
  for (let part = 0; part < faces.length; part++) {
    const face = faces[part];
    const shell = shellOf(topology, rings, face);
    writeRing(shell);
    for (let ring = faceStart[face]; ring < faceStart[face + 1]; ring++) if (ring !== shell) writeRing(ring);
    partStart[part + 1] = written;
  }
  return {
    xy: xy.subarray(0, 2 * vertex),
    ringStart: vertexStart,
    partStart,
    featureStart: Uint32Array.from(features.start),
  };
}

function runsStraight(topology: Topology, arriving: number, leaving: number): boolean {
  const { xy } = topology;
  const node = 2 * firstVertex(topology, leaving);
  const after = node + (leaving & 1 ? -2 : 2);
  const before = 2 * firstVertex(topology, arriving ^ 1) + (arriving & 1 ? 2 : -2);
  return (
    (xy[before] === xy[node] && xy[node] === xy[after]) ||
    (xy[before + 1] === xy[node + 1] && xy[node + 1] === xy[after + 1])
  );
}

/** Takes polygons from the working plane to their CRS, in place, keeping shells counter-clockwise. */
export function placePolygons({ xy, ringStart }: Polygons, transform: Affine): void {
  applyAffine(transform, xy);
  if (determinant(transform) > 0) return;
  for (let ring = 0; ring + 1 < ringStart.length; ring++) {
    for (let i = 2 * ringStart[ring] + 2, j = 2 * ringStart[ring + 1] - 2; i < j; i += 2, j -= 2) {
      const x = xy[i];
      const y = xy[i + 1];
      xy[i] = xy[j];
      xy[i + 1] = xy[j + 1];
      xy[j] = x;
      xy[j + 1] = y;
    }
  }
}
