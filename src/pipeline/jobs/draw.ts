import { NO_DATA } from "../../raster/runs.js";
import { balance } from "../../simplify/balance.js";
import { type Brief, Draft, TRADES_AREA } from "../../simplify/draft.js";
import type { Borders } from "../../simplify/flows.js";
import { shareToKeep, spareArea } from "../../simplify/slack.js";
import { faceAreas } from "../../topology/areas.js";
import { notchesOf } from "../../vectorize/notches.js";
import { faceVertices, pixelVertices } from "../../vectorize/sizes.js";
import type { TileMap } from "../../vectorize/tile-map.js";
import { fetchKept, type Kept, keep, type Spill } from "../kept.js";
import { type NumberedPixels, parentIds, type TileOrder, type TracedTile, traceTile } from "./traced-tile.js";

export interface DrawJob extends TileOrder, Pick<Brief, "ground" | "tolerance" | "preserve" | "keepOutline"> {
  /** By class. */
  minArea: Float64Array;
  /** By slot: the area of the whole patch, and the number of its slots in all tiles. */
  slotArea: Float64Array;
  slotCount: Int32Array;
  /** By class: what it should gain here over the tile's pixels. */
  goal: Float64Array;
  coarser: NumberedPixels | undefined;
  /** Inner patches with more vertices are reported. */
  vertexLimit: number;
  spill: Spill;
}

/** A tile in its final shape. */
export interface DrawnTile extends Pick<TracedTile, "map" | "slot" | "id" | "cells"> {
  parentId: Int32Array | undefined;
  /** What balancing needs to take the tile up again. */
  anchors: Float64Array | undefined;
}

export interface Drawing {
  kept: Kept<DrawnTile>;
  /** By class: its gain over the tile's pixels, from simplifying and in all. */
  simplified: Float64Array;
  gain: Float64Array;
  borders: Borders | undefined;
  largestShift: number;
  pixelVertices: number;
  /** Pairs of an id and a number of vertices: the tile's share of a patch, or the largest part of a cut one. */
  sizes: number[];
  /** The id of each part of a cut patch. */
  cutParts: number[];
}

/** Traces a tile, simplifies it, and gives back to each class as much as it easily can of what it is owed. */
export function draw(job: DrawJob): Drawing {
  const traced = traceTile(job);
  const parentId = job.coarser && parentIds(traced.patches, job.coarser, job.place);
  if (job.tolerance === 0) return finish(job, traced, parentId);

  const draft = new Draft(briefOf(job, traced));
  const goal = job.preserve === "class" ? job.goal : undefined;
  flattenNotches(draft, job, traced);
  draft.simplify(goal);
  const simplified = draft.classGains();
  const borders = goal && balance(draft, goal, "gentle");
  return { ...finish(job, traced, parentId, draft), simplified, borders };
}

/** Takes a drawn tile up again, to give back what other tiles could not. */
export function rebalance(job: DrawJob & { earlier: Kept<DrawnTile> }): Omit<Drawing, "simplified"> {
  const traced = traceTile(job);
  const { map, anchors, parentId } = fetchKept(job.earlier);
  const draft = new Draft(briefOf(job, traced), anchors && { topology: map.topology, anchors });
  const borders = balance(draft, job.goal, "full");
  return { ...finish(job, traced, parentId, draft), borders };
}

function flattenNotches(draft: Draft, job: DrawJob, { map, slot, cells }: TracedTile): void {
  const { face } = map.topology;
  const given = new Float64Array(job.slotArea.length);
  for (const half of notchesOf(map)) {
    // The parts of a cut patch are written as they are, with the vertices that their neighbours would drop.
    if (draft.freedom[half >> 1] !== TRADES_AREA || cells[map.patch[face[half ^ 1]]] > 0) continue;
    const own = slot[map.patch[face[half]]];
    const area = draft.brief.area[face[half]];
    const spare = spareArea(job.slotArea[own], job.minArea[map.klass[face[half]]]) / job.slotCount[own];
    if (given[own] + area <= spare && draft.flatten(half >> 1)) given[own] += area;
  }
}

function briefOf(job: DrawJob, { map, patches, slot }: TracedTile): Brief {
  const { ground, tolerance, preserve, keepOutline, minArea, slotArea } = job;
  const { width, height } = job.place.window;
  // Every face of a patch keeps the same share, which is how tiles share out its slack without a word between them.
  const area = faceAreas(map.topology, ground);
  const patchKeep = new Float64Array(slot.length);
  for (let face = 0; face < area.length; face++) patchKeep[map.patch[face]] += area[face];
  for (let patch = 0; patch < slot.length; patch++) {
    const klass = patches.value[patch];
    patchKeep[patch] = shareToKeep(
      slot[patch] < 0 ? patchKeep[patch] : slotArea[slot[patch]],
      klass === NO_DATA ? 0 : minArea[klass],
    );
  }
  const keep = new Float64Array(map.patch.length);
  for (let face = 0; face < keep.length; face++) keep[face] = patchKeep[map.patch[face]];
  return {
    source: map.topology,
    width,
    height,
    ground,
    klass: map.klass,
    area,
    keep,
    classCount: minArea.length,
    tolerance,
    preserve,
    keepOutline,
  };
}

function finish(job: DrawJob, traced: TracedTile, parentId: Int32Array | undefined, draft?: Draft): Drawing {
  const { slot, id, cells } = traced;
  const sketch = draft?.toSketch();
  const map = sketch ? { ...traced.map, topology: sketch.topology } : traced.map;
  const anchors = job.preserve === "class" ? sketch?.anchors : undefined;
  const gain = draft?.classGains() ?? new Float64Array(job.minArea.length);
  return {
    kept: keep({ map, slot, id, cells, parentId, anchors }, job.spill),
    simplified: gain,
    gain,
    borders: undefined,
    largestShift: draft?.largestShift() ?? 0,
    pixelVertices: pixelVertices(traced.map),
    sizes: sizesOf(map, traced, job.vertexLimit),
    cutParts: Array.from(
      map.patch.filter((patch) => cells[patch] > 0),
      (patch) => id[patch],
    ),
  };
}

function sizesOf(map: TileMap, { slot, id, cells }: TracedTile, limit: number): number[] {
  const ofFace = faceVertices(map);
  const ofPatch = new Int32Array(id.length);
  for (let face = 0; face < ofFace.length; face++) {
    const patch = map.patch[face];
    ofPatch[patch] = cells[patch] > 0 ? Math.max(ofPatch[patch], ofFace[face]) : ofPatch[patch] + ofFace[face];
  }
  const sizes: number[] = [];
  for (let patch = 0; patch < id.length; patch++) {
    if (id[patch] > 0 && (slot[patch] >= 0 || ofPatch[patch] > limit)) sizes.push(id[patch], ofPatch[patch]);
  }
  return sizes;
}
