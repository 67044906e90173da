import { groupByKey } from "../geometry/lists.js";
import { NO_DATA, type Runs } from "../raster/runs.js";
import { arcCount, NONE, type Topology } from "./topology.js";

/** The number of a tile's pixels with data whose centre lies in a face of their own class. */
export function countAgreement(topology: Topology, faceClass: Int32Array, pixels: Runs): number {
  const { width, height, rowStart, end, value } = pixels;
  const { xy, arcStart, face } = topology;
  const rowBelow = (vertex: number): number => Math.ceil(xy[2 * vertex + 1] - 0.5);
  let count = 0;
  for (let arc = 0; arc < arcCount(topology); arc++) {
    for (let vertex = arcStart[arc] + 1; vertex < arcStart[arc + 1]; vertex++)
      count += Math.abs(rowBelow(vertex) - rowBelow(vertex - 1));
  }

  // Where an arc crosses a row of centres, the class changes by a step. Steps add up in any order.
  const row = new Int32Array(count);
  const column = new Int32Array(count);
  const step = new Int32Array(count);
  const classOf = (half: number): number => (face[half] === NONE ? NO_DATA : faceClass[face[half]]);
  for (let arc = 0, at = 0; arc < arcCount(topology); arc++) {
    const goingDown = classOf(2 * arc + 1) - classOf(2 * arc);
    for (let vertex = arcStart[arc]; vertex < arcStart[arc + 1] - 1; vertex++) {
      const from = rowBelow(vertex);
      const to = rowBelow(vertex + 1);
      const slope = (xy[2 * vertex + 2] - xy[2 * vertex]) / (xy[2 * vertex + 3] - xy[2 * vertex + 1]);
      for (let y = Math.min(from, to); y < Math.max(from, to); y++, at++) {
        row[at] = y;
        column[at] = Math.ceil(xy[2 * vertex] + slope * (y + 0.5 - xy[2 * vertex + 1]) - 0.5);
        step[at] = from < to ? goingDown : -goingDown;
      }
    }
  }

  const byColumn = groupByKey(column, width + 1).items;
  const byRow = groupByKey(
    byColumn.map((crossing) => row[crossing]),
    height,
  );
  let agreeing = 0;
  for (let y = 0; y < height; y++) {
    let klass = NO_DATA;
    let i = byRow.start[y];
    for (let run = rowStart[y], x = 0; x < width; ) {
      const crossing = i < byRow.start[y + 1] ? byColumn[byRow.items[i]] : NONE;
      const stop = crossing === NONE ? end[run] : Math.min(end[run], column[crossing]);
      if (klass === value[run] && klass !== NO_DATA) agreeing += stop - x;
      x = stop;
      if (x === end[run]) run++;
      else {
        klass += step[crossing];
        i++;
      }
    }
  }
  return agreeing;
}
