/**
 * A uniform grid of segments over a rectangle from the origin. A segment that is moved or removed leaves its old
 * entries behind, and searches pass them by, so a caller that makes many changes fills it anew now and then.
 */
export class Grid {
  /** The result of `search`. */
  readonly found: Int32Array;
  private perUnit = 0.5;
  private columns = 0;
  private rows = 0;
  /** By cell, its latest entry; 0 is none. */
  private head: Int32Array;
  /** Pairs of an item and the cell's entry before it. */
  private entries: Int32Array;
  private entryCount = 2;
  /** By item: its present box, as a centre and two half sides. */
  private readonly boxes: Float64Array;
  /** By item: the left, top, right and bottom of a block of cells that all have an entry for it. */
  private readonly entered: Int32Array;
  private readonly lastSearch: Int32Array;
  private searches = 0;

  /** Items are numbers under `itemLimit`. Call `clear` before anything else. */
  constructor(itemLimit: number) {
    this.head = new Int32Array(0);
    this.entries = new Int32Array(6 * itemLimit + 64);
    this.boxes = new Float64Array(4 * itemLimit);
    this.entered = new Int32Array(4 * itemLimit);
    this.lastSearch = new Int32Array(itemLimit);
    this.found = new Int32Array(itemLimit + 1);
  }

  clear(width: number, height: number, cellSize: number): void {
    this.perUnit = 1 / cellSize;
    this.columns = (width / cellSize + 1) | 0;
    this.rows = (height / cellSize + 1) | 0;
    if (this.head.length < this.columns * this.rows) this.head = new Int32Array(this.columns * this.rows);
    else this.head.fill(0);
    this.entered.fill(-1);
    this.entryCount = 2;
  }

  /** Enters, or moves, the segment that goes from vertex `item` to vertex `end` of `xy`. */
  set(item: number, xy: Float64Array, end: number): void {
    const { boxes, entered, perUnit } = this;
    const x0 = xy[2 * item];
    const y0 = xy[2 * item + 1];
    const x1 = xy[2 * end];
    const y1 = xy[2 * end + 1];
    // Which end is lower is as good as random, and arithmetic is cheaper than a mispredicted branch.
    const halfWidth = Math.abs(x1 - x0) / 2;
    const halfHeight = Math.abs(y1 - y0) / 2;
    const at = 4 * item;
    boxes[at] = (x0 + x1) / 2;
    boxes[at + 1] = (y0 + y1) / 2;
    boxes[at + 2] = halfWidth;
    boxes[at + 3] = halfHeight;
    const left = this.column(boxes[at] - halfWidth);
    const right = this.column(boxes[at] + halfWidth);
    const top = this.row(boxes[at + 1] - halfHeight);
    const bottom = this.row(boxes[at + 1] + halfHeight);

    if (right - left > 3 && bottom - top > 3) {
      // A long diagonal goes in row by row, so as not to fill its whole box.
      const slope = (x1 - x0) / (y1 - y0);
      for (let row = top; row <= bottom; row++) {
        const middle = x0 + slope * ((row + 0.5) / perUnit - y0);
        const reach = Math.abs(slope) / (2 * perUnit);
        const last = Math.min(right, this.column(middle + reach));
        for (let column = Math.max(left, this.column(middle - reach)); column <= last; column++)
          this.add(item, column, row);
      }
      return;
    }
    for (let row = top; row <= bottom; row++) {
      const inRows = row >= entered[at + 1] && row <= entered[at + 3];
      for (let column = left; column <= right; column++) {
        if (!inRows || column < entered[at] || column > entered[at + 2]) this.add(item, column, row);
      }
    }
    entered[at] = left;
    entered[at + 1] = top;
    entered[at + 2] = right;
    entered[at + 3] = bottom;
  }

  remove(item: number): void {
    this.boxes[4 * item + 2] = Number.NEGATIVE_INFINITY;
  }

  /** Finds the segments whose boxes meet `box`, which is a centre and two half sides, and returns their number. */
  search(box: Float64Array): number {
    const { head, entries, boxes, lastSearch, found, columns } = this;
    const x = box[0];
    const y = box[1];
    const halfWidth = box[2];
    const halfHeight = box[3];
    const search = ++this.searches;
    const left = this.column(x - halfWidth);
    const right = this.column(x + halfWidth);
    let count = 0;
    for (let row = this.row(y - halfHeight), bottom = this.row(y + halfHeight); row <= bottom; row++) {
      for (let cell = row * columns + left; cell <= row * columns + right; cell++) {
        for (let entry = head[cell]; entry !== 0; entry = entries[entry + 1]) {
          const item = entries[entry];
          const meetsInX = Math.abs(boxes[4 * item] - x) <= boxes[4 * item + 2] + halfWidth;
          const meetsInY = Math.abs(boxes[4 * item + 1] - y) <= boxes[4 * item + 3] + halfHeight;
          found[count] = item;
          count += +meetsInX & +meetsInY & +(lastSearch[item] !== search);
          lastSearch[item] = search;
        }
      }
    }
    return count;
  }

  private add(item: number, column: number, row: number): void {
    if (this.entryCount === this.entries.length) {
      const full = this.entries;
      this.entries = new Int32Array(2 * full.length);
      this.entries.set(full);
    }
    const cell = row * this.columns + column;
    this.entries[this.entryCount] = item;
    this.entries[this.entryCount + 1] = this.head[cell];
    this.head[cell] = this.entryCount;
    this.entryCount += 2;
  }

  private column(x: number): number {
    return Math.max(0, Math.min(this.columns - 1, (x * this.perUnit) | 0));
  }

  private row(y: number): number {
    return Math.max(0, Math.min(this.rows - 1, (y * this.perUnit) | 0));
  }
}
