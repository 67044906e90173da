import { groupByKey, IntList } from "../geometry/lists.js";
import { firstVertex, NONE, segmentCount, type Topology } from "./topology.js";

/** The rings of a topology's faces, as lists of half-arcs. */
export interface Rings {
  /** Face to its first ring, with one entry more than there are faces. */
  faceStart: Int32Array;
  /** Ring to its first entry in `halves`, likewise. */
  ringStart: Int32Array;
  halves: Int32Array;
}

/**
 * Walks each face's half-arcs, and closes a ring whenever the walk comes back to a node that it has passed.
 * A face is connected, so its rings touch only like the branches of a tree, and every loop found this way is
 * one simple ring. That splits a face that touches itself into a shell and a hole with no need for angles.
 */
export function ringsOf(topology: Topology): Rings {
  const { origin, faceCount, nodeCount } = topology;
  const { start, items } = groupByKey(topology.face, faceCount);
  const faceStart = new Int32Array(faceCount + 1);
  const ringStart = new IntList(faceCount + 1);
  const halves = new Int32Array(items.length);
  const leaving = new Int32Array(nodeCount).fill(NONE);
  const alsoLeaving = new Int32Array(origin.length);
  const depthOf = new Int32Array(nodeCount).fill(NONE);
  const path = new Int32Array(items.length);
  let written = 0;

  for (let face = 0; face < faceCount; face++) {
    for (let i = start[face]; i < start[face + 1]; i++) {
      const half = items[i];
      if (origin[half] === NONE) {
        ringStart.push(written);
        halves[written++] = half;
      } else {
        alsoLeaving[half] = leaving[origin[half]];
        leaving[origin[half]] = half;
      }
    }
    for (let i = start[face]; i < start[face + 1]; i++) {
      let node = origin[items[i]];
      let depth = 0;
      while (node !== NONE && leaving[node] !== NONE) {
        const half = leaving[node];
        leaving[node] = alsoLeaving[half];
        depthOf[node] = depth;
        path[depth++] = half;
        node = origin[half ^ 1];
        const loop = depthOf[node];
        if (loop === NONE) continue;
        ringStart.push(written);
        for (let step = loop; step < depth; step++) {
          halves[written++] = path[step];
          depthOf[origin[path[step]]] = NONE;
        }
        depth = loop;
      }
      if (depth > 0) throw new Error(`The boundary of face ${face} does not close`);
    }
    faceStart[face + 1] = ringStart.length;
  }
  ringStart.push(written);
  return { faceStart, ringStart: ringStart.toArray(), halves };
}

/** A face's one ring of positive area. */
export function shellOf(topology: Topology, rings: Rings, face: number): number {
  const last = rings.faceStart[face + 1] - 1;
  let ring = rings.faceStart[face];
  while (ring < last && doubleArea(topology, rings, ring) <= 0) ring++;
  return ring;
}

function doubleArea(topology: Topology, { ringStart, halves }: Rings, ring: number): number {
  const { xy, arcStart } = topology;
  const x0 = xy[2 * firstVertex(topology, halves[ringStart[ring]])];
  let sum = 0;
  for (let i = ringStart[ring]; i < ringStart[ring + 1]; i++) {
    const arc = halves[i] >> 1;
    let arcSum = 0;
    for (let at = 2 * arcStart[arc], left = segmentCount(topology, arc); left > 0; left--, at += 2) {
      arcSum += (xy[at] + xy[at + 2] - 2 * x0) * (xy[at + 3] - xy[at + 1]);
    }
    sum += halves[i] & 1 ? -arcSum : arcSum;
  }
  return sum;
}
