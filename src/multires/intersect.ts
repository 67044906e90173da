import type { Box } from "../crs/reach.js";
import { type LineIndex, linesIn, TREES } from "./forest.js";
import { lengthOf, putEnvelope, segmentsMeet } from "./segments.js";
import { ROUNDING, splitOf, type Tree } from "./tree.js";

// biome-ignore lint/suspicious/noConfusingVoidType: a visitor that never stops need not return anything
export type PairVisitor = (lineA: number, segmentA: number, lineB: number, segmentB: number) => boolean | void;

/** One index's place in the descent. The box is that of the stretch last compared. */
interface Side {
  index: LineIndex;
  tree: Tree;
  line: number;
  box: Float64Array;
}

// These are never read after a visit, so a visitor may call `intersect` itself.
const boxA = new Float64Array(4);
const boxB = new Float64Array(4);

/**
 * Every pair of segments that meet, touching included (exactly) or, with a `reach`, come within it. Each pair comes
 * once, in no fixed order, and the two indexes may be of different kinds. Return true from `visit` to stop.
 */
export function intersect(indexA: LineIndex, indexB: LineIndex, visit: PairVisitor, reach = 0): void {
  const a: Side = { index: indexA, tree: TREES[indexA.kind], line: 0, box: boxA };
  const b: Side = { index: indexB, tree: TREES[indexB.kind], line: 0, box: boxB };
  const wide = reach * (1 + ROUNDING);

  /** Node `m` of a runs from vertex i to j, and node `n` of b from k to l. True to stop. */
  const descend = (m: number, i: number, j: number, n: number, k: number, l: number): boolean => {
    const leafA = j - i <= 1;
    const leafB = l - k <= 1;
    if (leafA && leafB) {
      return segmentsMeet(indexA.xy, i, j, indexB.xy, k, l, reach) && visit(a.line, i, b.line, k) === true;
    }
    const sizeA = enclose(a, m, i, j);
    const sizeB = enclose(b, n, k, l);
    if (Math.max(boxA[0] - boxB[2], boxB[0] - boxA[2], boxA[1] - boxB[3], boxB[1] - boxA[3]) > wide) return false;
    // A long slanting segment or strip fills little of its box.
    const clearance = wide + ROUNDING * (sizeA + sizeB);
    if (sizeA > sizeB) {
      if ((leafA || a.tree.slanted) && liesBeside(a, m, i, j, b, n, k, l, clearance)) return false;
    } else if ((leafB || b.tree.slanted) && liesBeside(b, n, k, l, a, m, i, j, clearance)) return false;
    if (leafB || (!leafA && sizeA > sizeB)) {
      const split = splitOf(indexA, m, i, j);
      return descend(m + 1, i, split, n, k, l) || descend(m + split - i, split, j, n, k, l);
    }
    const split = splitOf(indexB, n, k, l);
    return descend(m, i, j, n + 1, k, split) || descend(m, i, j, n + split - k, split, l);
  };

  const [few, many] = indexA.start.length <= indexB.start.length ? [a, b] : [b, a];
  const { boxes } = few.index;
  for (let at = 0; at < boxes.length; at += 4) {
    few.line = at / 4;
    const window: Box = [boxes[at] - wide, boxes[at + 1] - wide, boxes[at + 2] + wide, boxes[at + 3] + wide];
    for (many.line of linesIn(many.index, window)) {
      const i = indexA.start[a.line];
      const j = indexA.start[a.line + 1] - 1;
      const k = indexB.start[b.line];
      const l = indexB.start[b.line + 1] - 1;
      if (i <= j && k <= l && descend(i, i, j, k, k, l)) return;
    }
  }
}

/** Sets the side's box, and returns its width plus its height. */
function enclose({ index, tree, box }: Side, node: number, first: number, last: number): number {
  if (last - first > 1) tree.envelope(index, node, first, last, box);
  else putEnvelope(index.xy, first, last, box, 0);
  return box[2] - box[0] + (box[3] - box[1]);
}

function extentOf({ index, tree }: Side, node: number, first: number, last: number, ux: number, uy: number): number {
  if (last - first > 1) return tree.extent(index, node, first, last, ux, uy);
  const { xy } = index;
  return Math.max(0, (xy[2 * last] - xy[2 * first]) * ux + (xy[2 * last + 1] - xy[2 * first + 1]) * uy);
}

/** Whether, across the chord of a's stretch, the two bounds are more than `clearance` apart. */
function liesBeside(
  a: Side,
  m: number,
  i: number,
  j: number,
  b: Side,
  n: number,
  k: number,
  l: number,
  clearance: number,
): boolean {
  const { xy } = a.index;
  const dx = xy[2 * j] - xy[2 * i];
  const dy = xy[2 * j + 1] - xy[2 * i + 1];
  const offset = (b.index.xy[2 * k + 1] - xy[2 * i + 1]) * dx - (b.index.xy[2 * k] - xy[2 * i]) * dy;
  if (offset === 0) return false;
  // The normal that points to b's first vertex: only on that side can b lie.
  const scale = Math.sign(offset) / lengthOf(dx, dy);
  const ux = -dy * scale;
  const uy = dx * scale;
  return offset * scale - extentOf(a, m, i, j, ux, uy) - extentOf(b, n, k, l, -ux, -uy) > clearance;
}
