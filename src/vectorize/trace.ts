import { IntList } from "../geometry/lists.js";
import type { Runs } from "../raster/runs.js";
import { NONE, type Topology } from "../topology/topology.js";
import { Corners, EAST, NORTH, SOUTH, WEST } from "./corners.js";
import type { Halo } from "./halo.js";

/**
 * The boundaries between a tile's faces, along pixel edges. The tile's border is traced too, so every face is
 * closed, and it has the same nodes as the border of the tile next to it.
 */
export function trace(faces: Runs, faceCount: number, halo: Halo): Topology {
  const corners = new Corners(faces, halo);
  const { x, y, exits, node, north, south, northEast, southWest, southEast } = corners;
  // Every corner but a node is written once, and a ring of at least four corners repeats one.
  const xy = new Float64Array(2 * (corners.nodeEnds + Math.ceil(1.25 * (corners.count - corners.nodeCount))));
  const arcStart = new IntList(corners.nodeEnds);
  const origin = new IntList(corners.nodeEnds);
  const face = new IntList(corners.nodeEnds);
  let at = 0;

  const follow = (start: number, firstHeading: number, left: number, right: number): void => {
    arcStart.push(at >> 1);
    xy[at++] = x[start];
    xy[at++] = y[start];
    let corner = start;
    let heading = firstHeading;
    do {
      exits[corner] &= ~heading;
      if (heading === EAST) corner++;
      else if (heading === WEST) corner--;
      else corner = heading === SOUTH ? south[corner] : north[corner];
      exits[corner] &= ~(heading < WEST ? heading << 2 : heading >> 2);
      heading = exits[corner];
      xy[at++] = x[corner];
      xy[at++] = y[corner];
    } while (node[corner] === NONE && corner !== start);
    origin.push(node[start]);
    origin.push(node[corner]);
    face.push(left);
    face.push(right);
  };

  // Rows count downwards, so what is to the left in (x, y) is to the right on the screen.
  for (let corner = 0; corner < corners.count; corner++) {
    if (node[corner] === NONE) continue;
    if (exits[corner] & EAST) follow(corner, EAST, southEast[corner], northEast[corner]);
    if (exits[corner] & SOUTH) follow(corner, SOUTH, southWest[corner], southEast[corner]);
    if (exits[corner] & WEST) follow(corner, WEST, northEast[corner - 1], southEast[corner - 1]);
    if (exits[corner] & NORTH) follow(corner, NORTH, southEast[north[corner]], southWest[north[corner]]);
  }
  // What is left are rings with no node, each met first at its top left corner.
  for (let corner = 0; corner < corners.count; corner++) {
    if (exits[corner] !== 0) follow(corner, EAST, southEast[corner], northEast[corner]);
  }
  arcStart.push(at >> 1);
  return {
    xy: xy.subarray(0, at),
    arcStart: arcStart.toArray(),
    origin: origin.toArray(),
    face: face.toArray(),
    nodeCount: corners.nodeCount,
    faceCount,
  };
}
