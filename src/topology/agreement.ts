import { NO_DATA, type Runs } from "../raster/runs.js";
import { arcCount, NONE, type Topology } from "./topology.js";

/** Where arcs cross the rows of pixel centres, in the order of the pixels that they come before. */
interface Crossings {
  /** By pixel, with one more to a row: the step that the class takes there. Steps add up in any order. */
  step: Int16Array;
  /** A bit for each of those, set where there may be a step. */
  marks: Int32Array;
  /** A multiple of 32. */
  stride: number;
}

/** Counting leaves them all zero again, so the next tile can use them. */
let step = new Int16Array(0);
let marks = new Int32Array(0);

/** The number of a tile's pixels with data whose centre lies in a face of their own class. */
export function countAgreement(topology: Topology, faceClass: Int32Array, pixels: Runs): number {
  const stride = (pixels.width + 32) & ~31;
  if (step.length < stride * pixels.height) {
    step = new Int16Array(stride * pixels.height);
    marks = new Int32Array(step.length >> 5);
  }
  const crossings = { step, marks, stride };
  crossArcs(topology, faceClass, crossings);
  let agreeing = 0;
  for (let y = 0; y < pixels.height; y++) agreeing += countRow(pixels, y, crossings);
  return agreeing;
}

function crossArcs(topology: Topology, faceClass: Int32Array, { step, marks, stride }: Crossings): void {
  const { xy, arcStart, face } = topology;
  for (let arc = 0, arcs = arcCount(topology); arc < arcs; arc++) {
    const left = face[2 * arc] === NONE ? NO_DATA : faceClass[face[2 * arc]];
    const right = face[2 * arc + 1] === NONE ? NO_DATA : faceClass[face[2 * arc + 1]];
    for (let at = 2 * arcStart[arc]; at < 2 * arcStart[arc + 1] - 2; at += 2) {
      const from = Math.ceil(xy[at + 1] - 0.5) | 0;
      const to = Math.ceil(xy[at + 3] - 0.5) | 0;
      const slope = (xy[at + 2] - xy[at]) / (xy[at + 3] - xy[at + 1]);
      const change = from < to ? right - left : left - right;
      for (let y = Math.min(from, to), stop = Math.max(from, to); y < stop; y++) {
        const pixel = y * stride + (Math.ceil(xy[at] + slope * (y + 0.5 - xy[at + 1]) - 0.5) | 0);
        step[pixel] += change;
        marks[pixel >> 5] |= 1 << pixel;
      }
    }
  }
}

function countRow({ rowStart, end, value }: Runs, y: number, { step, marks, stride }: Crossings): number {
  let agreeing = 0;
  let klass = NO_DATA;
  let run = rowStart[y];
  let x = 0;
  for (let first = 0; first < stride; first += 32) {
    const word = (y * stride + first) >> 5;
    for (let bits = marks[word]; bits !== 0; bits &= bits - 1) {
      const column = first + 31 - Math.clz32(bits & -bits);
      while (x < column) {
        const stop = Math.min(end[run], column);
        if (klass === value[run] && klass !== NO_DATA) agreeing += stop - x;
        if (stop === end[run]) run++;
        x = stop;
      }
      klass += step[y * stride + column];
      step[y * stride + column] = 0;
    }
    marks[word] = 0;
  }
  return agreeing;
}
