import { applyAffine, type Window } from "../geometry/affine.js";
import { IntList } from "../geometry/lists.js";
import type { Rings } from "../topology/rings.js";
import { copyHalfArc, firstVertex, NONE, segmentCount } from "../topology/topology.js";
import type { TileMap } from "./tile-map.js";

/** How a chain starts: at a node, at a passing node, or nowhere, being a whole ring. */
export const AT_NODE = 0;
export const AT_PASSING_NODE = 1;
export const WHOLE_RING = 2;

/** A tile's share of faces that may span tiles: their boundaries as chains, in pixels of the whole raster. */
export interface Pieces {
  count: number;
  xy: Float64Array;
  chainStart: Int32Array;
  chainPiece: Int32Array;
  chainKind: Int32Array;
  /** For each seam: the sums of its ends' x and y, which the tile on its other side arrives at too, and its piece. */
  seams: Int32Array;
}

/** Breaks the rings of `faces` where they meet the tile's border. Piece i is `faces[i]`. */
export function piecesOf(map: TileMap, rings: Rings, faces: number[], window: Window): Pieces {
  const { topology, seam, passing } = map;
  const { faceStart, ringStart, halves } = rings;
  const degree = new Uint8Array(topology.nodeCount);
  for (const node of topology.origin) if (node !== NONE) degree[node]++;

  let capacity = 0;
  for (const face of faces) {
    for (let i = ringStart[faceStart[face]]; i < ringStart[faceStart[face + 1]]; i++) {
      capacity += segmentCount(topology, halves[i] >> 1) + 1;
    }
  }
  const xy = new Float64Array(2 * capacity);
  const chainStart = new IntList();
  const chainPiece = new IntList();
  const chainKind = new IntList();
  const seams = new IntList();
  let vertex = 0;

  const onBorder = (half: number): boolean => {
    const at = 2 * firstVertex(topology, half);
    const { xy: local } = topology;
    return local[at] === 0 || local[at + 1] === 0 || local[at] === window.width || local[at + 1] === window.height;
  };
  const isPassing = (half: number): boolean => topology.origin[half] !== NONE && passing[topology.origin[half]] > 0;
  const addRing = (ring: number, piece: number): void => {
    const first = ringStart[ring];
    const stop = ringStart[ring + 1];
    let whole = true;
    for (let i = first; i < stop; i++) if (seam[halves[i] >> 1] || isPassing(halves[i])) whole = false;
    // Two pieces of one face may touch where four arcs meet, and its rings must be free to part there.
    const breaksBefore = (i: number): boolean =>
      i === first || i === stop || (!whole && (degree[topology.origin[halves[i]]] > 3 || onBorder(halves[i])));
    for (let i = first; i < stop; i++) {
      const half = halves[i];
      const last = 2 * firstVertex(topology, half ^ 1);
      if (seam[half >> 1]) {
        const at = 2 * firstVertex(topology, half);
        seams.push(topology.xy[at] + topology.xy[last] + 2 * window.x);
        seams.push(topology.xy[at + 1] + topology.xy[last + 1] + 2 * window.y);
        seams.push(piece);
        continue;
      }
      if (breaksBefore(i)) {
        chainStart.push(vertex);
        chainPiece.push(piece);
        chainKind.push(whole ? WHOLE_RING : isPassing(half) ? AT_PASSING_NODE : AT_NODE);
      }
      vertex = copyHalfArc(topology, half, xy, vertex);
      if (breaksBefore(i + 1)) {
        xy[2 * vertex] = topology.xy[last];
        xy[2 * vertex++ + 1] = topology.xy[last + 1];
      }
    }
  };
  faces.forEach((face, piece) => {
    for (let ring = faceStart[face]; ring < faceStart[face + 1]; ring++) addRing(ring, piece);
  });
  chainStart.push(vertex);

  const placed = xy.slice(0, 2 * vertex);
  applyAffine([window.x, 1, 0, window.y, 0, 1], placed);
  return {
    count: faces.length,
    xy: placed,
    chainStart: chainStart.toArray(),
    chainPiece: chainPiece.toArray(),
    chainKind: chainKind.toArray(),
    seams: seams.toArray(),
  };
}
