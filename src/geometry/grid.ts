import { IntList } from "./lists.js";

/**
 * A uniform grid over a rectangle from the origin. Items are entered in each cell that their box meets and never
 * taken out: a caller checks what it finds against the item's present shape, and builds a new grid now and then.
 */
export class Grid {
  /** The result of `search`, each item once. */
  readonly found = new IntList();
  private readonly perUnit: number;
  private readonly columns: number;
  private readonly rows: number;
  /** By cell, its latest entry; 0 is none. */
  private readonly head: Int32Array;
  /** Pairs of an item and the cell's entry before it. */
  private readonly entries: IntList;
  private readonly lastSearch: Int32Array;
  private searches = 0;

  constructor(width: number, height: number, cellSize: number, itemLimit: number, expected: number) {
    this.perUnit = 1 / cellSize;
    this.columns = Math.floor(width / cellSize) + 1;
    this.rows = Math.floor(height / cellSize) + 1;
    this.head = new Int32Array(this.columns * this.rows);
    this.entries = new IntList(8 * expected);
    this.entries.length = 2;
    this.lastSearch = new Int32Array(itemLimit);
  }

  /** Enters a segment. A long one goes in piece by piece, so that a diagonal does not fill its whole box. */
  addSegment(item: number, x0: number, y0: number, x1: number, y1: number): void {
    const pieces = 1 + ((Math.min(Math.abs(x1 - x0), Math.abs(y1 - y0)) * this.perUnit * 0.5) | 0);
    if (pieces === 1) {
      this.addBox(item, x0, y0, x1, y1);
      return;
    }
    const dx = (x1 - x0) / pieces;
    const dy = (y1 - y0) / pieces;
    for (let i = 0; i < pieces; i++) this.addBox(item, x0 + i * dx, y0 + i * dy, x0 + (i + 1) * dx, y0 + (i + 1) * dy);
  }

  search(left: number, top: number, right: number, bottom: number): void {
    const { head, lastSearch, found, columns } = this;
    const entries = this.entries.items;
    const search = ++this.searches;
    const firstColumn = this.column(left);
    const lastColumn = this.column(right);
    found.length = 0;
    for (let row = this.row(top), lastRow = this.row(bottom); row <= lastRow; row++) {
      for (let cell = row * columns + firstColumn; cell <= row * columns + lastColumn; cell++) {
        for (let entry = head[cell]; entry !== 0; entry = entries[entry + 1]) {
          const item = entries[entry];
          if (lastSearch[item] === search) continue;
          lastSearch[item] = search;
          found.push(item);
        }
      }
    }
  }

  private addBox(item: number, x0: number, y0: number, x1: number, y1: number): void {
    const { head, entries, columns } = this;
    const firstColumn = this.column(x0 < x1 ? x0 : x1);
    const lastColumn = this.column(x0 < x1 ? x1 : x0);
    for (let row = this.row(y0 < y1 ? y0 : y1), lastRow = this.row(y0 < y1 ? y1 : y0); row <= lastRow; row++) {
      for (let cell = row * columns + firstColumn; cell <= row * columns + lastColumn; cell++) {
        entries.push(item);
        entries.push(head[cell]);
        head[cell] = entries.length - 2;
      }
    }
  }

  private column(x: number): number {
    return Math.max(0, Math.min(this.columns - 1, (x * this.perUnit) | 0));
  }

  private row(y: number): number {
    return Math.max(0, Math.min(this.rows - 1, (y * this.perUnit) | 0));
  }
}
