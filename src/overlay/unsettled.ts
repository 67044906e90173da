// Most edges of real layers meet others only at their ends. A uniform grid clears those several times faster
// than the noder's search of a tree, which then starts from the few that are left.
import { boxOf } from "../crs/reach.js";
import { groupByKey, IntList } from "../geometry/lists.js";
import type { Linework } from "../repair/linework.js";
import { isClearOf } from "../repair/measures.js";
import { hairOf } from "../repair/noding.js";

/** With more cells or pairs than this for each edge, the grid does not suit the edges, and all are left to the noder. */
const MOST_CELLS = 8;
const MOST_PAIRS = 200;

/** By point: 1 at an end of each edge that may cross another, or come within a hair of one. */
export function unsettledPoints(lines: Linework): Uint8Array<ArrayBuffer> {
  const { xy, origin } = lines;
  const unsettled = new Uint8Array(xy.length / 2);
  if (origin.length === 0) return unsettled;
  const hair = hairOf(lines);
  const boxes = edgeBoxes(lines, 2 * hair);
  const [west, south, east, north] = boxOf(boxes);
  const size = Math.max(
    Math.sqrt(((east - west) * (north - south)) / origin.length) * 2,
    (east - west) / origin.length,
  );
  const columns = Math.floor((east - west) / size) + 1;
  const rows = Math.floor((north - south) / size) + 1;
  const [keys, edges] = [new IntList(origin.length), new IntList(origin.length)];
  if (!(rows * columns < 4 * origin.length) || !enter(boxes, { west, south, size, columns }, keys, edges))
    return unsettled.fill(1);
  const { start, items } = groupByKey(keys.view(), rows * columns);
  let pairs = MOST_PAIRS * origin.length;
  for (let cell = 0; cell < rows * columns; cell++) {
    pairs -= (start[cell + 1] - start[cell]) ** 2;
    if (pairs < 0) return unsettled.fill(1);
    for (let i = start[cell]; i < start[cell + 1]; i++) {
      const edge = edges.items[items[i]];
      items[i] = edge;
      for (let k = start[cell]; k < i; k++) {
        if (!boxesMeet(boxes, 4 * edge, 4 * items[k]) || areApart(lines, 2 * edge, 2 * items[k], hair)) continue;
        unsettled[origin[2 * edge]] = 1;
      }
    }
  }
  return unsettled;
}

function edgeBoxes({ xy, origin }: Linework, margin: number): Float64Array {
  const boxes = new Float64Array(2 * origin.length);
  for (let half = 0; half < origin.length; half += 2) {
    for (let axis = 0; axis < 2; axis++) {
      const from = xy[2 * origin[half] + axis];
      const to = xy[2 * origin[half + 1] + axis];
      boxes[2 * half + axis] = Math.min(from, to) - margin;
      boxes[2 * half + axis + 2] = Math.max(from, to) + margin;
    }
  }
  return boxes;
}

interface Grid {
  west: number;
  south: number;
  size: number;
  columns: number;
}

/** Lists each edge in the cells of its box. False if they are too many. */
function enter(boxes: Float64Array, { west, south, size, columns }: Grid, keys: IntList, edges: IntList): boolean {
  for (let at = 0; at < boxes.length; at += 4) {
    const left = ((boxes[at] - west) / size) | 0;
    const right = ((boxes[at + 2] - west) / size) | 0;
    const top = ((boxes[at + 3] - south) / size) | 0;
    for (let row = ((boxes[at + 1] - south) / size) | 0; row <= top; row++) {
      for (let column = left; column <= right; column++) {
        keys.push(row * columns + column);
        edges.push(at >> 2);
      }
    }
    if (4 * keys.length > MOST_CELLS * boxes.length) return false;
  }
  return true;
}

function boxesMeet(boxes: Float64Array, a: number, b: number): boolean {
  return (
    boxes[a] <= boxes[b + 2] && boxes[b] <= boxes[a + 2] && boxes[a + 1] <= boxes[b + 3] && boxes[b + 1] <= boxes[a + 3]
  );
}

/** Two edges, by a half of each. Those with an end in common are apart unless one folds back along the other. */
function areApart({ xy, origin }: Linework, first: number, second: number, hair: number): boolean {
  const g = origin[first + 1] === origin[second] || origin[first + 1] === origin[second + 1] ? first + 1 : first;
  const h = origin[second + 1] === origin[g] ? second + 1 : second;
  const [a, b, c, d] = [origin[g], origin[g ^ 1], origin[h], origin[h ^ 1]];
  if (a !== c) return isClearOf(xy, a, b, c, d, hair) || isClearOf(xy, c, d, a, b, hair);
  const [ux, uy] = [xy[2 * b] - xy[2 * a], xy[2 * b + 1] - xy[2 * a + 1]];
  const [vx, vy] = [xy[2 * d] - xy[2 * a], xy[2 * d + 1] - xy[2 * a + 1]];
  if (Math.min(Math.abs(ux) + Math.abs(uy), Math.abs(vx) + Math.abs(vy)) < 4 * hair) return false;
  return ux * vx + uy * vy <= 0 || (isClearOf(xy, a, b, d, d, hair) && isClearOf(xy, a, d, b, b, hair));
}
