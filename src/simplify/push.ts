import { NONE } from "../topology/topology.js";
import { type Draft, HOLDS_AREA } from "./draft.js";
import { Edit } from "./mesh.js";

const edit = new Edit();

/**
 * Pushes the boundary between `first` and `last` sideways, so that the face on its left gains `wanted` square
 * metres: by moving the one vertex between them, or by bending the segment if there is none. Where that is too far
 * it tries less, halving up to `retries` times. Returns the gain.
 */
export function push(draft: Draft, first: number, last: number, wanted: number, retries: number): number {
  const { mesh, ledger, corridor } = draft;
  const { xy } = mesh;
  const moved = mesh.next[first];
  const dx = xy[2 * last] - xy[2 * first];
  const dy = xy[2 * last + 1] - xy[2 * first + 1];
  const x = moved === last ? xy[2 * first] + dx / 2 : xy[2 * moved];
  const y = moved === last ? xy[2 * first + 1] + dy / 2 : xy[2 * moved + 1];
  // A step at right angles to the chord changes the area in proportion.
  const perStep = (draft.pixelArea * (dx * dx + dy * dy)) / 2;
  let aim = Math.sign(wanted) * Math.min(Math.abs(wanted), 0.999 * ledger.room(mesh.arc[first], wanted));
  if (Math.abs(aim) < 1e-9 * draft.pixelArea) return 0;
  corridor.open(edit, first, last);
  for (let tries = 0; tries <= retries; tries++, aim /= 2) {
    let step = aim / perStep;
    let gain = ledger.gainOf(edit.through(x + step * dy, y - step * dx));
    // Pixels differ in area across the tile.
    for (let round = 0; round < 3 && Math.abs(gain - aim) > 1e-9 * draft.pixelArea; round++) {
      step *= aim / gain;
      gain = ledger.gainOf(edit.through(x + step * dy, y - step * dx));
    }
    if (Number.isFinite(gain) && corridor.admits(edit) && draft.commit(edit)) return gain;
  }
  return 0;
}

/** The share of its smaller face's area by which an arc that holds its area may be off. */
const DRIFT = 2e-7;

/** Collapses keep areas in the plane of the pixels. Where pixels differ on the ground, this takes out the rest. */
export function restoreArcAreas(draft: Draft): void {
  if (draft.brief.ground.uniform > 0) return;
  const { mesh, ledger, freedom } = draft;
  const { next, head } = mesh;
  for (let arc = 0; arc < freedom.length; arc++) {
    if (freedom[arc] !== HOLDS_AREA) continue;
    const allowed = DRIFT * ledger.smallerSide(arc);
    for (const bend of [false, true]) {
      let first = head[arc];
      do {
        const last = bend ? next[first] : next[next[first]];
        if (last === NONE || Math.abs(ledger.arcGain[arc]) <= allowed) break;
        const after = next[first];
        push(draft, first, last, -ledger.arcGain[arc], 2);
        first = after;
      } while (first !== head[arc]);
    }
  }
}
