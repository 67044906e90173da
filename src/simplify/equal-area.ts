import { NONE } from "../topology/topology.js";
import { type Draft, FIXED, TRADES_AREA } from "./draft.js";
import { Edit } from "./mesh.js";

const P = (name: string, value: number): number => Number(process.env[name] ?? value);
const FIRST_LIMIT = P("FL", 0.1);
const GROWTH = P("GR", 2);
const LAST_LIMIT = P("LL", 1e9);
const TRADE = P("TR", 0);

export function collapseSegments(draft: Draft, mayTrade: (arc: number, gain: number) => boolean): void {
  const { mesh, corridor, freedom } = draft;
  const { xy, next, previous } = mesh;
  const cost = new Float64Array(next.length).fill(Number.NEGATIVE_INFINITY);
  const edits = [new Edit(), new Edit(), new Edit(), new Edit()];
  const costs = new Float64Array(4);
  let count = 0;
  const unit = draft.reach ** -3;

  const offer = (edit: Edit, extra: number): void => {
    if (!corridor.admits(edit)) return;
    costs[count++] = corridor.costOf(edit) + extra;
  };
  const step = (b: number, limit: number): boolean => {
    const a = previous[b];
    const c = next[b];
    const d = next[c];
    const arc = mesh.arc[b];
    const ax = xy[2 * a];
    const ay = xy[2 * a + 1];
    const bx = xy[2 * b] - ax;
    const by = xy[2 * b + 1] - ay;
    const cx = xy[2 * c] - ax;
    const cy = xy[2 * c + 1] - ay;
    const corner = bx * cy - by * cx;
    count = 0;
    if (Math.abs(corner) < 1e-9) offer(edits[count].straight(a, c), 0);
    else if (freedom[arc] === TRADES_AREA && mayTrade(arc, -0.5 * corner * draft.pixelArea))
      offer(edits[count].straight(a, c), TRADE * unit * Math.abs(corner));
    if (d !== NONE && d !== a) {
      const dx = xy[2 * d] - ax;
      const dy = xy[2 * d + 1] - ay;
      const sideB = bx * dy - by * dx;
      const sideC = cx * dy - cy * dx;
      const area = corner + sideC;
      if (Math.abs(sideB) > 1e-9)
        offer(edits[count].through(a, ax + (bx * area) / sideB, ay + (by * area) / sideB, d), 0);
      if (Math.abs(sideC) > 1e-9) {
        const t = area / sideC;
        offer(edits[count].through(a, ax + dx + (cx - dx) * t, ay + dy + (cy - dy) * t, d), 0);
      }
      const t = (area - (sideB + sideC) / 2) / (dx * dx + dy * dy);
      if (Number.isFinite(t))
        offer(edits[count].through(a, ax + (bx + cx) / 2 + t * dy, ay + (by + cy) / 2 - t * dx, d), 0);
    }
    let least = Number.POSITIVE_INFINITY;
    for (let i = 0; i < count; i++) least = Math.min(least, costs[i]);
    cost[b] = least;
    for (;;) {
      let best = -1;
      for (let i = 0; i < count; i++) if (costs[i] <= limit && (best < 0 || costs[i] < costs[best])) best = i;
      if (best < 0) return false;
      costs[best] = Number.POSITIVE_INFINITY;
      if (!draft.commit(edits[best])) continue;
      const { last } = edits[best];
      cost[a] = cost[b] = cost[last] = Number.NEGATIVE_INFINITY;
      if (previous[a] !== NONE) cost[previous[a]] = Number.NEGATIVE_INFINITY;
      return true;
    }
  };

  const alive = new Int32Array(next.length);
  let length = 0;
  for (let vertex = 0; vertex < next.length; vertex++) {
    if (mesh.isFree(vertex) && freedom[mesh.arc[vertex]] !== FIXED) alive[length++] = vertex;
  }
  let indexed = length;
  const top = Math.min(LAST_LIMIT, 16);
  for (let limit = FIRST_LIMIT * Math.min(1, unit); length > 0; limit = Math.min(top, limit * GROWTH)) {
    let kept = 0;
    let changes = 0;
    for (let i = 0; i < length; i++) {
      const vertex = alive[i];
      if (next[vertex] === NONE) continue;
      if (cost[vertex] <= limit && step(vertex, limit)) changes++;
      if (next[vertex] !== NONE) alive[kept++] = vertex;
    }
    length = kept;
    if (limit === top && changes === 0) break;
    if (length < 0.5 * indexed) {
      draft.consistency.reindex();
      indexed = length;
    }
  }
}
