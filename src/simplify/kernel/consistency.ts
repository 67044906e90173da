// Keeps the map a clean subdivision with the same topology. Every edit is checked against the map as it is, so
// the map is consistent at each step and nothing has to be repaired afterwards.
import { clearGrid, enter, found, joinBoxes, openGrid, passOver, pointBox, remove, search } from "./grid";
import { capacity, edit, NO_VERTEX, trial, Vertex, vertices } from "./mesh";
import { areNear, coincide, isSharp, squaredLength } from "./segments";

/** Boundaries that do not meet stay this many pixels apart, so no rounding or reprojection can make them cross. */
const CLEARANCE = 0.2;
/** The squared cosines of 44 and 25 degrees. A sharper corner looks like a spike, a narrower wedge like a sliver. */
const SHARPEST_CORNER = 0.5174;
const NARROWEST_WEDGE = 0.8214;
/** From this squared length on, the sides of the narrowest wedge end farther apart than the clearance. */
const SHORTEST_SEGMENT = (CLEARANCE * CLEARANCE) / (1 - NARROWEST_WEDGE);

let width: f64 = 0;
let height: f64 = 0;

export function openConsistency(mapWidth: f64, mapHeight: f64): void {
  width = mapWidth;
  height = mapHeight;
  openGrid();
  reindex();
}

/** Drops stale entries from the grid, and fits its cells to the segments, which grow as they become fewer. */
export function reindex(): void {
  let count: f64 = 0;
  let length: f64 = 0;
  for (let index = 0; index < capacity; index++) {
    const vertex = vertices.at(index);
    if (vertex.next === NO_VERTEX) continue;
    count++;
    length += abs(vertex.next.x - vertex.x) + abs(vertex.next.y - vertex.y);
  }
  clearGrid(width, height, max((3 * length) / count, sqrt((width * height) / (2 * count))));
  for (let index = 0; index < capacity; index++) {
    if (vertices.at(index).next !== NO_VERTEX) enter(vertices.at(index), false);
  }
}

/**
 * An edit is safe if its segments keep clear of all others and it sweeps over none. A segment that neither
 * the old nor the new line crosses is swept whole or not at all, so its middle decides.
 */
export function isConsistent(): bool {
  const first = edit.first;
  const last = edit.last;
  const bent = edit.bent;
  // The vertices next to `first` and `last` on the new line.
  const afterFirst = bent ? trial : last;
  const beforeLast = bent ? trial : first;
  if (squaredLength(first, afterFirst) < SHORTEST_SEGMENT) return false;
  if (bent && (squaredLength(trial, last) < SHORTEST_SEGMENT || isSharp(trial, first, last, SHARPEST_CORNER))) {
    return false;
  }
  if (first.previous !== NO_VERTEX && isSharp(first, first.previous, afterFirst, SHARPEST_CORNER)) return false;
  if (last.next !== NO_VERTEX && isSharp(last, last.next, beforeLast, SHARPEST_CORNER)) return false;

  let box = pointBox(afterFirst);
  for (let vertex = first; vertex !== last; vertex = vertex.next) {
    box = joinBoxes(box, vertex.box);
    passOver(vertex);
  }
  // The arc's own next segments have had their corners checked, and cannot be swept without those beyond them.
  if (first.previous !== NO_VERTEX) {
    passOver(first.previous);
    if (bent && first.previous !== last && clashes(first.previous, last, trial)) return false;
  }
  if (last.next !== NO_VERTEX) {
    passOver(last);
    if (bent && last.next !== first && clashes(last, first, trial)) return false;
  }
  const count = search(box, (1.01 * CLEARANCE) as f32);
  for (let i = 0; i < count; i++) {
    const other = found[i];
    if (clashes(other, first, afterFirst) || (bent && clashes(other, last, trial)) || sweeps(other)) return false;
  }
  return true;
}

/** Call before the mesh applies an edit. */
export function unindexEdit(): void {
  let vertex = edit.first.next;
  if (edit.bent && vertex !== edit.last) vertex = vertex.next;
  for (; vertex !== edit.last; vertex = vertex.next) remove(vertex);
}

/** Call after it. */
export function indexEdit(addsVertex: bool): void {
  enter(edit.first, true);
  if (edit.bent) enter(edit.first.next, !addsVertex);
}

/** Whether segment `other` crosses the new segment ab, comes too near it, or leaves a node at too sharp an angle. */
function clashes(other: Vertex, a: Vertex, b: Vertex): bool {
  const end = other.next;
  if (!areNear(a, b, other, end, CLEARANCE)) return false;
  if (coincide(other, a)) return isSharp(a, b, end, NARROWEST_WEDGE);
  if (coincide(end, a)) return isSharp(a, b, other, NARROWEST_WEDGE);
  if (b !== trial && coincide(other, b)) return isSharp(b, a, end, NARROWEST_WEDGE);
  if (b !== trial && coincide(end, b)) return isSharp(b, a, other, NARROWEST_WEDGE);
  return true;
}

/** Whether the middle of segment `other` lies between the edit's old and new lines. */
function sweeps(other: Vertex): bool {
  const x = 0.5 * (other.x + other.next.x);
  const y = 0.5 * (other.y + other.next.y);
  let winding = edit.bent ? windingOf(edit.last, trial, x, y) : 0;
  winding += windingOf(edit.bent ? trial : edit.last, edit.first, x, y);
  for (let vertex = edit.first; vertex !== edit.last; vertex = vertex.next)
    winding += windingOf(vertex, vertex.next, x, y);
  return winding !== 0;
}

function windingOf(from: Vertex, to: Vertex, x: f64, y: f64): i32 {
  const rise = i32(to.y > y) - i32(from.y > y);
  return rise * i32(rise * ((to.x - from.x) * (y - from.y) - (to.y - from.y) * (x - from.x)) > 0);
}
