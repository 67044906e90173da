// A uniform grid of segments over a rectangle from the origin. A segment that is moved or removed leaves its old
// entries behind, and searches pass them by, so a caller that makes many changes fills it anew now and then.
//
// A box is the four single floats left, top, -right and -bottom. Two boxes meet if one is at most the other's
// mirror in every lane, and rounding to single floats, being monotonic, never parts them.
import { allocate, array } from "./memory";
import { capacity, Vertex } from "./mesh";

@unmanaged
class Entry {
  segment: Vertex;
  /** In the same cell. */
  before: Entry;
}

const NO_ENTRY = changetype<Entry>(0);
/** Entries are set aside this many bytes at a time. */
const BLOCK: usize = 1 << 16;

/** The result of `search`. */
export let found = changetype<StaticArray<Vertex>>(0);
/** By cell, its latest entry. */
let cells = changetype<StaticArray<Entry>>(0);
let cellLimit = 0;
let columns = 0;
let perUnit: f32 = 0;
let lastCells = i32x4.splat(0);
let searches = 0;
/** The first word of each block of entries points to the next block. */
let firstBlock: usize = 0;
let block: usize = 0;
let entryBytes: usize = 0;

export function openGrid(): void {
  found = array<Vertex>(capacity + 1);
  firstBlock = allocate(BLOCK);
  cellLimit = 0;
  searches = 0;
}

export function clearGrid(width: f64, height: f64, cellSize: f64): void {
  perUnit = (1 / cellSize) as f32;
  columns = (width / cellSize + 1) as i32;
  const rows = (height / cellSize + 1) as i32;
  lastCells = i32x4(columns - 1, rows - 1, columns - 1, rows - 1);
  if (columns * rows > cellLimit) {
    cellLimit = columns * rows;
    cells = array<Entry>(cellLimit);
  } else memory.fill(changetype<usize>(cells), 0, columns * rows * sizeof<Entry>());
  block = firstBlock;
  entryBytes = offsetof<Entry>();
}

export function pointBox(vertex: Vertex): v128 {
  const point = f32x4.demote_f64x2_zero(v128.load(changetype<usize>(vertex), offsetof<Vertex>("x")));
  return v128.shuffle<f32>(point, f32x4.neg(point), 0, 1, 4, 5);
}

export function joinBoxes(a: v128, b: v128): v128 {
  return f32x4.pmin(a, b);
}

/** The left, top, right and bottom cell of a box. */
function cellsOf(box: v128): v128 {
  const scaled = f32x4.mul(box, f32x4(perUnit, perUnit, -perUnit, -perUnit));
  return i32x4.min_s(lastCells, i32x4.max_s(i32x4.splat(0), i32x4.trunc_sat_f32x4_s(scaled)));
}

/** Whether a segment over these cells goes in row by row, so as not to fill its whole box. */
function isLongDiagonal(range: v128): bool {
  const across = i32x4.extract_lane(range, 2) - i32x4.extract_lane(range, 0);
  return min(across, i32x4.extract_lane(range, 3) - i32x4.extract_lane(range, 1)) > 3;
}

/** Enters a segment. If it `wasEntered` with another shape, it needs no new entry in the cells that it had. */
export function enter(segment: Vertex, wasEntered: bool): void {
  let had = cellsOf(segment.box);
  if (!wasEntered || isLongDiagonal(had)) had = i32x4.splat(-1);
  segment.box = joinBoxes(pointBox(segment), pointBox(segment.next));
  const range = cellsOf(segment.box);
  const left = i32x4.extract_lane(range, 0);
  const top = i32x4.extract_lane(range, 1);
  const right = i32x4.extract_lane(range, 2);
  const bottom = i32x4.extract_lane(range, 3);
  if (isLongDiagonal(range)) {
    const slope = (segment.next.x - segment.x) / (segment.next.y - segment.y);
    // A little over half a row, for the rounding of boxes.
    const reach = 0.51 * abs(slope) + 0.01;
    for (let row = top; row <= bottom; row++) {
      const middle = segment.x * perUnit + slope * (row + 0.5 - segment.y * perUnit);
      const last = min(right as f64, middle + reach) as i32;
      for (let column = max(left as f64, middle - reach) as i32; column <= last; column++) add(segment, column, row);
    }
    return;
  }
  const isOutside = v128.shuffle<i32>(i32x4.lt_s(range, had), i32x4.gt_s(range, had), 0, 1, 6, 7);
  if (!v128.any_true(isOutside)) return;
  for (let row = top; row <= bottom; row++) {
    const inRows = row >= i32x4.extract_lane(had, 1) && row <= i32x4.extract_lane(had, 3);
    for (let column = left; column <= right; column++) {
      if (!inRows || column < i32x4.extract_lane(had, 0) || column > i32x4.extract_lane(had, 2))
        add(segment, column, row);
    }
  }
}

export function remove(segment: Vertex): void {
  segment.box = f32x4.splat(Infinity);
}

/** Leaves a segment out of the next search. */
export function passOver(segment: Vertex): void {
  segment.lastSearch = searches + 1;
}

/** Finds the segments whose boxes come within `margin` of `box`, and returns their number. */
export function search(box: v128, margin: f32): i32 {
  const wide = f32x4.sub(box, f32x4.splat(margin));
  const mirror = f32x4.neg(v128.shuffle<f32>(wide, wide, 2, 3, 0, 1));
  const range = cellsOf(wide);
  const stamp = ++searches;
  const hits = found;
  let count = 0;
  for (let row = i32x4.extract_lane(range, 1); row <= i32x4.extract_lane(range, 3); row++) {
    const last = row * columns + i32x4.extract_lane(range, 2);
    for (let cell = row * columns + i32x4.extract_lane(range, 0); cell <= last; cell++) {
      for (let entry = cells[cell]; entry !== NO_ENTRY; entry = entry.before) {
        const segment = entry.segment;
        // Whether it counts is as good as random, so this is done without a branch.
        hits[count] = segment;
        count += i32(i32x4.all_true(f32x4.le(segment.box, mirror))) & i32(segment.lastSearch !== stamp);
        segment.lastSearch = stamp;
      }
    }
  }
  return count;
}

function add(segment: Vertex, column: i32, row: i32): void {
  if (entryBytes === BLOCK) {
    if (load<usize>(block) === 0) store<usize>(block, allocate(BLOCK));
    block = load<usize>(block);
    entryBytes = offsetof<Entry>();
  }
  const entry = changetype<Entry>(block + entryBytes);
  entryBytes += offsetof<Entry>();
  entry.segment = segment;
  entry.before = cells[row * columns + column];
  cells[row * columns + column] = entry;
}
