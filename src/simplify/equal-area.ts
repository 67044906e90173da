import { cross } from "../geometry/segments.js";
import { NONE } from "../topology/topology.js";
import { type Draft, FIXED, TRADES_AREA } from "./draft.js";
import { ALONG, ANYWHERE, Fit, type Move, STAY } from "./fit.js";
import { Edit } from "./mesh.js";

const P = (name: string, value: number): number => Number(process.env[name] ?? value);
/** The error that a vertex is worth. Sweeps start at the first, in pixels cubed, and rise to the last, in tolerances cubed. */
const FIRST_PRICE = P("FL", 1.5);
const LAST_PRICE = P("LL", 6);
const GROWTH = P("GR", 2);
/** From this price on, a collapse whose best fit leaves the corridor tries other places. */
const PERSIST_FROM = P("KR", 3);
/** A vertex is moved if that saves this much error. */
const WORTH_MOVING = P("WM", 0.05);
const RELAX_FROM = P("RF", 3);
const UNKNOWN = Number.NEGATIVE_INFINITY;

/** Says whether an arc's left face may gain an area for the sake of a vertex. */
export type Trade = (arc: number, gain: number) => boolean;

export class Collapser {
  private readonly draft: Draft;
  private readonly mayTrade: Trade;
  private readonly fit: Fit;
  private readonly edit = new Edit();
  /** By vertex: the price from which it is worth another look. */
  private readonly due: Float64Array;
  private readonly settled: Uint8Array;
  private readonly free: Int32Array;
  private count = 0;
  private price = 0.5;
  /** The error of the segments that the edit replaces. */
  private replaced = 0.5;

  constructor(draft: Draft, mayTrade: Trade) {
    const { mesh, freedom } = draft;
    this.draft = draft;
    this.mayTrade = mayTrade;
    this.fit = new Fit(mesh, draft.corridor);
    this.due = new Float64Array(mesh.next.length).fill(UNKNOWN);
    this.settled = new Uint8Array(mesh.next.length).fill(1);
    this.free = new Int32Array(mesh.next.length);
    for (let vertex = 0; vertex < mesh.next.length; vertex++) {
      if (mesh.isFree(vertex) && freedom[mesh.arc[vertex]] !== FIXED) this.free[this.count++] = vertex;
    }
  }

  run(): void {
    let indexed = this.count;
    let relaxed = false;
    for (let price = FIRST_PRICE / Math.max(1, this.draft.reach) ** 3; ; price = Math.min(LAST_PRICE, price * GROWTH)) {
      this.price = price;
      const removed = this.sweep();
      if (this.count < 0.5 * indexed) {
        this.draft.consistency.reindex();
        indexed = this.count;
      }
      if (price >= RELAX_FROM && !relaxed) {
        this.relax();
        relaxed = true;
      } else if (price === LAST_PRICE && removed === 0) break;
    }
    this.relax();
  }

  private sweep(): number {
    const { free, due, price } = this;
    const { next } = this.draft.mesh;
    const before = this.count;
    let removed = 0;
    let kept = 0;
    for (let i = 0; i < before; i++) {
      const vertex = free[i];
      if (next[vertex] === NONE) continue;
      if (due[vertex] <= price) {
        due[vertex] = Number.POSITIVE_INFINITY;
        if (this.collapse(vertex) || this.drop(vertex)) removed++;
      }
      if (next[vertex] !== NONE) free[kept++] = vertex;
    }
    this.count = kept;
    return removed;
  }

  /** Replaces b and the vertex c after it, in the chain a b c d, by one vertex. */
  private collapse(b: number): boolean {
    const { edit, fit } = this;
    const { mesh, corridor } = this.draft;
    const { xy, next } = mesh;
    const a = mesh.previous[b];
    const c = next[b];
    const d = next[c];
    if (d === NONE || d === a) return false;
    const ax = xy[2 * a];
    const ay = xy[2 * a + 1];
    const bx = xy[2 * b] - ax;
    const by = xy[2 * b + 1] - ay;
    const cx = xy[2 * c] - ax;
    const cy = xy[2 * c + 1] - ay;
    const dx = xy[2 * d] - ax;
    const dy = xy[2 * d + 1] - ay;
    if (dx === 0 && dy === 0) return false;
    // With a as origin, the area on both sides is unchanged wherever e x d equals `area`: on a line parallel to ad.
    const sideB = bx * dy - by * dx;
    const sideC = cx * dy - cy * dx;
    const area = bx * cy - by * cx + sideC;
    corridor.open(edit, a, d);
    this.replaced = fit.error[a] + fit.error[b] + fit.error[c];

    const offMiddle = (area - (sideB + sideC) / 2) / (dx * dx + dy * dy);
    const middleX = ax + (bx + cx) / 2 + offMiddle * dy;
    const middleY = ay + (by + cy) / 2 - offMiddle * dx;
    edit.through(middleX, middleY).anchor = edit.start + corridor.span[a] + corridor.span[b] / 2;
    fit.measure(edit, this.moveOf(b));
    const bestCost = fit.errorBefore + fit.errorAfter - this.replaced;
    if (bestCost <= this.price && this.attempt(b)) return true;
    if (this.price < PERSIST_FROM) {
      this.due[b] = Math.min(this.due[b], PERSIST_FROM, bestCost > this.price ? bestCost : PERSIST_FROM);
      return false;
    }
    if (bestCost > P_SKIP * LAST_PRICE) return false;
    if (bestCost > this.price) this.due[b] = Math.min(this.due[b], bestCost);
    if (Math.abs(sideB) > 1e-9) {
      edit.through(ax + (bx * area) / sideB, ay + (by * area) / sideB);
      if (this.attempt(b)) return true;
    }
    if (Math.abs(sideC) > 1e-9) {
      edit.through(ax + dx + ((cx - dx) * area) / sideC, ay + dy + ((cy - dy) * area) / sideC);
      if (this.attempt(b)) return true;
    }
    edit.through(middleX, middleY);
    return this.attempt(b);
  }

  /** Takes out b, which costs no area if it is in line with its neighbours. */
  private drop(b: number): boolean {
    const { edit, fit, draft } = this;
    const { mesh, corridor } = draft;
    const { xy } = mesh;
    const a = mesh.previous[b];
    const c = mesh.next[b];
    const corner = cross(xy[2 * a], xy[2 * a + 1], xy[2 * b], xy[2 * b + 1], xy[2 * c], xy[2 * c + 1]);
    if (Math.abs(corner) > 1e-9 && this.moveOf(b) !== ANYWHERE) return false;
    corridor.open(edit, a, c).straight();
    this.replaced = fit.error[a] + fit.error[b];
    fit.measure(edit, STAY);
    const cost = DROP * (fit.errorBefore - this.replaced);
    if (cost > this.price) {
      this.due[b] = Math.min(this.due[b], cost);
      return false;
    }
    return (Math.abs(corner) <= 1e-9 || this.mayTrade(mesh.arc[b], -0.5 * corner * draft.pixelArea)) && this.attempt(b);
  }

  /** Moves each vertex whose surroundings have changed to where it fits best. */
  private relax(): void {
    const { edit, fit, free, settled } = this;
    const { mesh, corridor } = this.draft;
    const { price } = this;
    this.price = -WORTH_MOVING;
    for (let i = 0; i < this.count; i++) {
      const b = free[i];
      if (settled[b] || mesh.next[b] === NONE) continue;
      const a = mesh.previous[b];
      corridor.open(edit, a, mesh.next[b]).through(mesh.xy[2 * b], mesh.xy[2 * b + 1]).anchor =
        edit.start + corridor.span[a];
      this.replaced = fit.error[a] + fit.error[b];
      fit.measure(edit, this.moveOf(b));
      if (fit.errorBefore + fit.errorAfter - this.replaced <= this.price) this.attempt(b);
      settled[b] = 1;
    }
    this.price = price;
  }

  /** Makes the edit if it keeps the promises and is worth the price. If not, notes when to look at `vertex` again. */
  private attempt(vertex: number): boolean {
    const { edit, fit, due, settled, draft } = this;
    if (!draft.corridor.admits(edit)) return false;
    fit.measure(edit, STAY);
    const cost = fit.errorBefore + fit.errorAfter - this.replaced;
    if (cost > this.price || !draft.commit(edit)) {
      // What is in the way may have moved by the next price.
      if (this.price >= 0) due[vertex] = Math.min(due[vertex], Math.max(cost, 1.01 * this.price));
      return false;
    }
    const { first, last } = edit;
    fit.error[first] = fit.errorBefore;
    fit.error[vertex] = fit.errorAfter;
    due[first] = due[vertex] = due[last] = UNKNOWN;
    settled[first] = settled[vertex] = settled[last] = 0;
    if (draft.mesh.previous[first] !== NONE) due[draft.mesh.previous[first]] = UNKNOWN;
    return true;
  }

  private moveOf(vertex: number): Move {
    return this.draft.freedom[this.draft.mesh.arc[vertex]] === TRADES_AREA ? ANYWHERE : ALONG;
  }
}
const P_SKIP = P("SK", 1.5);
const DROP = P("DR", 1);
