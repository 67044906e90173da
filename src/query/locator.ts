// Which polygons of a layer hold a point. Only the rings whose boxes have it are asked, so holes elsewhere cost nothing.
import Flatbush from "flatbush";
import type { Box } from "../crs/reach.js";
import { type Boxed, boxed, INSIDE, OUTSIDE, sideOf } from "../geometry/ring-side.js";
import { ringArea } from "../geometry/rings.js";
import { pathBoxes, type Shapes } from "./shapes.js";

export interface Locator {
  /** Round all paths. */
  box: Box;
  /** The paths whose boxes meet a box. */
  pathsIn(box: Box, wanted?: (path: number) => boolean): number[];
  /** INSIDE, ON_RING or OUTSIDE. */
  sideOf(ring: number, x: number, y: number): number;
  /** The features that have the point strictly inside. */
  holders(x: number, y: number): number[];
}

export function locatorOf(shapes: Shapes): Locator {
  const { xy, start, featureOf, dimension } = shapes;
  const boxes = pathBoxes(shapes);
  const box: Box = [Infinity, Infinity, -Infinity, -Infinity];
  for (let i = 0; i < boxes.length; i++) box[i & 3] = (i & 2 ? Math.max : Math.min)(box[i & 3], boxes[i]);
  let index: Flatbush | undefined;
  const rings = new Map<number, Boxed>();
  const isRing = (path: number) => dimension[featureOf[path]] === 2;

  function pathsIn([west, south, east, north]: Box, wanted?: (path: number) => boolean): number[] {
    if (west > box[2] || east < box[0] || south > box[3] || north < box[1] || boxes.length === 0) return [];
    index ??= indexOf(boxes);
    return index.search(west, south, east, north, wanted);
  }

  function ringSide(path: number, x: number, y: number): number {
    let ring = rings.get(path);
    if (!ring) {
      const [from, to] = [start[path], start[path + 1]];
      ring = boxed(xy, { from, to, area: ringArea(xy, from, to) });
      rings.set(path, ring);
    }
    return sideOf(xy, ring, x, y);
  }

  function holders(x: number, y: number): number[] {
    const around = pathsIn([x, y, x, y], isRing).sort((a, b) => a - b);
    const found: number[] = [];
    for (let i = 0; i < around.length; ) {
      const feature = featureOf[around[i]];
      let depth = 0;
      for (; i < around.length && featureOf[around[i]] === feature; i++) {
        const side = ringSide(around[i], x, y);
        if (side !== OUTSIDE) depth += side === INSIDE ? 1 : Number.NaN;
      }
      if (depth % 2 === 1) found.push(feature);
    }
    return found;
  }

  return { box, pathsIn, sideOf: ringSide, holders };
}

function indexOf(boxes: Float64Array): Flatbush {
  const index = new Flatbush(boxes.length / 4);
  for (let i = 0; i < boxes.length; i += 4) index.add(boxes[i], boxes[i + 1], boxes[i + 2], boxes[i + 3]);
  index.finish();
  return index;
}
