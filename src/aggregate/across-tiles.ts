import { numberSets, singletons, unite } from "../geometry/disjoint-sets.js";
import { addTo, concatenate, IntList, startsOf } from "../geometry/lists.js";
import type { Connectivity } from "../raster/label.js";
import { forEachContact } from "../raster/rim.js";
import type { Tiling } from "../raster/tiling.js";
import { contract, type FaceGraph } from "./graph.js";
import { type ClassLedger, mergeSmallFaces } from "./merge.js";
import type { MergeRules } from "./rules.js";
import { touchesSmallFace, type Unsettled } from "./within-tile.js";

/** Joins faces across tile borders and merges those still too small. Returns, by tile, its unsettled faces' classes. */
export function aggregateAcross(
  tiling: Tiling,
  tiles: Unsettled[],
  connectivity: Connectivity,
  rules: MergeRules,
): Int32Array[] {
  const graphs = tiles.map((tile) => tile.graph);
  const first = startsOf(graphs.map((graph) => graph.klass.length));
  const ends = new IntList();
  const length = new IntList();
  graphs.forEach((graph, tile) => {
    for (const face of graph.ends) ends.push(first[tile] + face);
    for (const shared of graph.length) length.push(shared);
  });
  const pieces: FaceGraph = {
    klass: concatenate(Int32Array, graphs, (graph) => graph.klass),
    area: concatenate(Float64Array, graphs, (graph) => graph.area),
    barred: concatenate(Uint32Array, graphs, (graph) => graph.barred),
    ends: ends.items,
    length: length.items,
  };

  const faceOf = singletons(pieces.klass.length);
  const needed = touchesSmallFace(rules);
  const rims = tiles.map((tile) => tile.rim);
  forEachContact(tiling, rims, first, connectivity, (a, b, shared) => {
    if (pieces.klass[a] === pieces.klass[b]) unite(faceOf, a, b);
    else if (needed(pieces, a, b)) {
      ends.push(a);
      ends.push(b);
      length.push(shared);
    }
  });
  const count = numberSets(faceOf);
  const graph = contract(
    { ...pieces, ends: ends.toArray(), length: length.toArray() },
    faceOf,
    count,
    rules.words,
    needed,
  );

  const { klass } = mergeSmallFaces(graph, new Uint8Array(count), rules, sumLedgers(tiles, rules.protect.length));
  return tiles.map((_, tile) => faceOf.subarray(first[tile], first[tile + 1]).map((face) => klass[face]));
}

function sumLedgers(tiles: Unsettled[], classCount: number): ClassLedger {
  const total = new Float64Array(classCount);
  const gain = new Float64Array(classCount);
  for (const { ledger } of tiles) {
    addTo(total, ledger.total);
    addTo(gain, ledger.gain);
  }
  return { total, gain };
}
