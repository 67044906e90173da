import type { GroundPatch } from "../crs/patch.js";
import { IntList } from "../geometry/lists.js";
import type { Connectivity, Regions } from "../raster/label.js";
import { areasOfValues, NO_DATA, overlayRuns, type Runs } from "../raster/runs.js";
import { addBars, isSmall, type MergeRules } from "./rules.js";

/** Faces and their borders. Only borders of small faces are listed, and one border may come in several pieces. */
export interface FaceGraph {
  klass: Int32Array;
  area: Float64Array;
  /** For each face, the classes that some pixel in it may never take. */
  barred: Uint32Array;
  /** The two faces of each border. */
  ends: Int32Array;
  length: Int32Array;
}

/** The graph of a tile's regions. `source` is the tile as it was read, before any scale's merges. */
export function graphOf(
  regions: Regions,
  source: Runs,
  ground: GroundPatch,
  connectivity: Connectivity,
  rules: MergeRules,
): FaceGraph {
  const { width, height, rowStart, end, value: face } = regions.runs;
  const klass = regions.value;
  const area = areasOfValues(regions.runs, klass.length, ground);
  const small = new Uint8Array(klass.length);
  for (let f = 0; f < klass.length; f++) small[f] = isSmall(rules, klass[f], area[f]) ? 1 : 0;

  const ends = new IntList(1024);
  const length = new IntList(1024);
  const meet = (a: number, b: number, shared: number): void => {
    if (a === b || (small[a] | small[b]) === 0) return;
    ends.push(a);
    ends.push(b);
    length.push(shared);
  };
  for (let y = 0; y < height; y++) {
    for (let run = rowStart[y] + 1; run < rowStart[y + 1]; run++) meet(face[run - 1], face[run], 1);
    if (y === 0) continue;
    for (let above = rowStart[y - 1], below = rowStart[y], x = 0; x < width; ) {
      const stop = Math.min(end[above], end[below]);
      meet(face[above], face[below], stop - x);
      if (connectivity === 8 && end[above] === end[below] && stop < width) {
        meet(face[above], face[below + 1], 0);
        meet(face[above + 1], face[below], 0);
      }
      if (end[above] === stop) above++;
      if (end[below] === stop) below++;
      x = stop;
    }
  }

  const barred = new Uint32Array(klass.length * rules.words);
  if (rules.words > 0) {
    overlayRuns(source, regions.runs, (before, now) => {
      const was = source.value[before];
      if (was !== NO_DATA && rules.bit[was] >= 0) addBars(rules.words, rules.bars, rules.bit[was], barred, face[now]);
    });
  }
  return { klass, area, barred, ends: ends.toArray(), length: length.toArray() };
}

/**
 * The graph in which each face has become face `into[face]`, or is left out if that is negative. Faces that
 * become one have one class. A border stays if `keep` wants it.
 */
export function contract(
  graph: FaceGraph,
  into: Int32Array,
  count: number,
  words: number,
  keep: (contracted: FaceGraph, a: number, b: number) => boolean,
): FaceGraph {
  const contracted: FaceGraph = {
    klass: new Int32Array(count),
    area: new Float64Array(count),
    barred: new Uint32Array(count * words),
    ends: new Int32Array(0),
    length: new Int32Array(0),
  };
  for (let face = 0; face < into.length; face++) {
    if (into[face] < 0) continue;
    contracted.klass[into[face]] = graph.klass[face];
    contracted.area[into[face]] += graph.area[face];
    addBars(words, graph.barred, face, contracted.barred, into[face]);
  }
  const ends = new IntList();
  const length = new IntList();
  for (let border = 0; border < graph.length.length; border++) {
    const a = into[graph.ends[2 * border]];
    const b = into[graph.ends[2 * border + 1]];
    if (a === b || a < 0 || b < 0 || !keep(contracted, a, b)) continue;
    ends.push(a);
    ends.push(b);
    length.push(graph.length[border]);
  }
  return { ...contracted, ends: ends.toArray(), length: length.toArray() };
}
