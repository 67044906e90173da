// The simplifier's inner loops, in AssemblyScript. ../kernel.ts declares what this file exports.
import { force } from "./commit";
import { corridorAdmits, openEdit } from "./corridor";
import { classGain, editGain, recordGain } from "./ledger";
import { allocate, array } from "./memory";
import { arcCount, arcs, Freedom, NO_VERTEX, straighten } from "./mesh";

export { moveBorder, openBorders } from "./borders";
export { openConsistency } from "./consistency";
export { largestShift, openCorridor } from "./corridor";
export { openCredit } from "./credit";
export { collapseAll } from "./equal-area";
export { openLedger, setDensity } from "./ledger";
export { freeAll } from "./memory";
export { openMesh } from "./mesh";
export { openOriginal, setMetric } from "./original";
export { restoreArcAreas } from "./push";

export function reserve(bytes: f64): usize {
  return allocate(bytes as u64);
}

export function classGains(): StaticArray<f64> {
  return classGain;
}

/** By arc: its freedom and, if the mesh is not the original, what its left face has gained already. */
export function describeArcs(freedom: StaticArray<u8>, gain: StaticArray<f64>): void {
  for (let i = 0; i < arcCount; i++) {
    arcs.at(i).freedom = freedom[i];
    if (changetype<usize>(gain) !== 0) recordGain(arcs.at(i), gain[i]);
  }
}

/** Makes an arc between two nodes straight and fixed, if the corridor admits that. The caller answers for the rest. */
export function flatten(index: i32): bool {
  const arc = arcs.at(index);
  let last = arc.head;
  while (last.next !== NO_VERTEX) last = last.next;
  openEdit(arc.head, last);
  straighten();
  if (!corridorAdmits()) return false;
  force(editGain());
  arc.freedom = Freedom.Fixed;
  return true;
}

/** Where each arc's vertices start, as in a `Topology`. */
export function arcStarts(): StaticArray<i32> {
  const arcStart = array<i32>(arcCount + 1);
  for (let i = 0, count = 0; i < arcCount; i++) {
    const head = arcs.at(i).head;
    count += 2;
    for (let vertex = head.next; vertex !== head && vertex.next !== NO_VERTEX; vertex = vertex.next) count++;
    arcStart[i + 1] = count;
  }
  return arcStart;
}

/** Writes out the vertices, with anchors that rise along each arc. */
export function copyVertices(arcStart: StaticArray<i32>, xy: StaticArray<f64>, anchors: StaticArray<f64>): void {
  for (let i = 0; i < arcCount; i++) {
    let vertex = arcs.at(i).head;
    let anchor = vertex.anchor;
    for (let index = arcStart[i]; index < arcStart[i + 1]; index++) {
      xy[2 * index] = vertex.x;
      xy[2 * index + 1] = vertex.y;
      anchors[index] = anchor;
      anchor += vertex.span;
      vertex = vertex.next;
    }
  }
}
