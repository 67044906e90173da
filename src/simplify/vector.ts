import { applyAffine } from "../geometry/affine.js";
import { dimensionOf } from "../geometry/features.js";
import { concatenate } from "../geometry/lists.js";
import { type Network, networkOf } from "../topology/network.js";
import type { Shapes } from "../topology/paths.js";
import { shapesOf } from "../topology/shapes.js";
import { arcCount, NONE, segmentCount, type Topology } from "../topology/topology.js";
import { withTouches } from "../topology/touches.js";
import { balance } from "./balance.js";
import { Draft, type Sketch } from "./draft.js";
import { FOREVER, rankVertices, simplifyToCount } from "./ladder.js";
import type { Plane } from "./plane.js";
import { type Orders, vectorBrief } from "./vector-brief.js";

/** Vector layers as one map, ready to simplify. Only the latest that a thread has made can be. */
export interface VectorDraft {
  layers: Shapes[];
  network: Network;
  /** Pairs of segments that cross, overlap or nearly touch, by their first vertices in the network. They stay put. */
  contacts: Int32Array;
  plane: Plane;
  orders: Orders;
  draft: Draft;
}

export interface Simplified {
  layers: (Shapes & { m?: Float64Array })[];
  /** Metres. */
  largestShift: number;
  /** By class: the square metres that it has gained. */
  classGains: Float64Array;
}

export function draftVectors(layers: Shapes[], plane: Plane, orders: Orders, noded = false): VectorDraft {
  const network = networkOf(layers, !orders.isolated);
  const points = concatenate(Float64Array, [orders.points ?? [], ...layers.map(pointsOf)], (xy) => xy);
  const draft = new Draft(vectorBrief(network, plane, orders, points));
  const contacts = orders.isolated ? new Int32Array(0) : draft.freezeContacts();
  const touched = noded ? undefined : withTouches(network.topology, draft.brief.source.xy, contacts, plane.grain);
  if (!touched) return { layers, network, contacts, plane, orders, draft };
  // With each corner on both polygons, what they share becomes one arc.
  const withCorners = layers.map((layer, index) => shapesOf(network, touched, index, layer));
  return draftVectors(withCorners, plane, orders, true);
}

export function simplifyVectors({ layers, network, plane, orders, draft }: VectorDraft): Simplified {
  const { tolerance, keep, ranked, preserve, classes } = orders;
  const goal = preserve === "class" ? classes?.owed : undefined;
  draft.start(goal);
  if (ranked) return rank(layers, network, draft);
  if (keep === undefined) draft.simplify();
  else {
    const total = layers.reduce((sum, layer) => sum + layer.xy.length / 2, 0) - repeats(layers, network);
    simplifyToCount(draft, total, keep, tolerance === undefined ? Number.POSITIVE_INFINITY : 1);
  }
  draft.restoreAreas();
  if (goal) balance(draft, goal, "full");
  const sketch = draft.toSketch();
  toMapCoordinates(sketch, draft.brief.source, network.topology, plane);
  return {
    layers: layers.map((layer, index) => shapesOf(network, sketch.topology, index, layer)),
    largestShift: draft.largestShift(),
    classGains: draft.classGains(),
  };
}

/** The coordinates of a layer's points. */
export function pointsOf({ xy, ringStart, partStart, featureStart, types }: Shapes): Float64Array {
  if (!types) return new Float64Array(0);
  if (types.every((type) => dimensionOf(type) <= 0)) return xy;
  const points: number[] = [];
  for (let feature = 0; feature < types.length; feature++) {
    if (dimensionOf(types[feature]) !== 0) continue;
    const stop = 2 * ringStart[partStart[featureStart[feature + 1]]];
    for (let at = 2 * ringStart[partStart[featureStart[feature]]]; at < stop; at++) points.push(xy[at]);
  }
  return Float64Array.from(points);
}

/** The vertices that repeat the one before, which the network has already dropped. */
function repeats(layers: Shapes[], { topology, pathStart, halves, pathFace, firstPath }: Network): number {
  let count = 0;
  layers.forEach(({ ringStart }, layer) => {
    for (let ring = 0, path = firstPath[layer]; ring + 1 < ringStart.length; ring++, path++) {
      if (pathStart[path] === pathStart[path + 1]) continue;
      count += ringStart[ring + 1] - ringStart[ring] - (pathFace[path] === NONE ? 1 : 0);
      for (let i = pathStart[path]; i < pathStart[path + 1]; i++) count -= segmentCount(topology, halves[i] >> 1);
    }
  });
  return count;
}

/** In place. A vertex that has not moved gets its old coordinates to the last bit. */
function toMapCoordinates({ topology, anchors }: Sketch, placed: Topology, stored: Topology, plane: Plane): void {
  const { xy, arcStart } = topology;
  const inPlane = xy.slice();
  applyAffine(plane.transform, xy);
  for (let arc = 0, firstPlace = 0; arc < arcCount(placed); arc++) {
    const segments = segmentCount(placed, arc);
    const isRing = placed.origin[2 * arc] === NONE;
    for (let vertex = arcStart[arc]; vertex < arcStart[arc + 1]; vertex++) {
      const step = Math.round(anchors[vertex]) - firstPlace;
      const old = 2 * (placed.arcStart[arc] + (isRing ? step % segments : step));
      const moved =
        Math.abs(inPlane[2 * vertex] - placed.xy[old]) + Math.abs(inPlane[2 * vertex + 1] - placed.xy[old + 1]);
      if (moved > plane.grain / 100) continue;
      xy[2 * vertex] = stored.xy[old];
      xy[2 * vertex + 1] = stored.xy[old + 1];
    }
    // A ring's places go round twice.
    firstPlace += (isRing ? 2 : 1) * segments + 1;
  }
}

function rank(layers: Shapes[], network: Network, draft: Draft): Simplified {
  const m = rankVertices(draft);
  const { arcStart, origin } = network.topology;
  const arcs = { ...network.topology, xy: network.topology.xy.slice() };
  // A ring must start at a vertex that every cut keeps, or a filter would leave it open.
  for (let arc = 0; arc < arcCount(arcs); arc++) {
    if (origin[2 * arc] !== NONE) continue;
    const [first, last] = [arcStart[arc], arcStart[arc + 1] - 1];
    const head = m.indexOf(FOREVER, first) - first;
    rotate(m.subarray(first, last + 1), head, 1);
    rotate(arcs.xy.subarray(2 * first, 2 * last + 2), head, 2);
  }
  return {
    layers: layers.map((layer, index) => shapesOf(network, arcs, index, layer, { m, fixed: FOREVER })),
    largestShift: 0,
    classGains: new Float64Array(0),
  };
}

/** Makes a closed ring of items, each of `size` numbers, start at item `head`. */
function rotate(ring: Float64Array, head: number, size: number): void {
  const moved = ring.slice(0, size * (head + 1));
  ring.copyWithin(0, size * head, ring.length - size);
  ring.set(moved, ring.length - moved.length);
}
