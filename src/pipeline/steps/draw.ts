import { addTo, pick } from "../../geometry/lists.js";
import { NO_DATA } from "../../raster/runs.js";
import { tileBeside, windowOf } from "../../raster/tiling.js";
import { type Cuts, finerCut } from "../../vectorize/cuts.js";
import { haloOf } from "../../vectorize/halo.js";
import { numberingOf, patchesIn } from "../../vectorize/patches.js";
import type { Drawing, DrawJob } from "../jobs/draw.js";
import { onlyClass } from "../jobs/tile-pixels.js";
import type { Workshop } from "../workshop.js";
import type { MergedMap } from "./merge.js";
import type { Plan } from "./plan.js";
import type { ClassMap } from "./read.js";

/** One scale on its way to being written. */
export interface Layer {
  map: ClassMap;
  plan: Plan;
  merged: MergedMap;
  coarser: MergedMap | undefined;
}

export interface DrawnMap {
  /** By tile, in order; tiles of no data have none. */
  drawings: Map<number, Drawing>;
  cuts: Cuts;
}

/** Traces and simplifies every tile. Where a polygon proves too large, it is cut and its tiles are drawn again. */
export async function drawMap(layer: Layer, workshop: Workshop): Promise<DrawnMap> {
  const { merged, plan, map } = layer;
  const drawn: DrawnMap = { drawings: new Map(), cuts: new Map() };
  let tiles = [...merged.pixels.keys()].filter((tile) => onlyClass(merged.pixels[tile]) !== NO_DATA);
  while (tiles.length > 0) {
    await workshop.runAll({
      job: "draw",
      items: tiles,
      input: (tile) =>
        drawJob(
          layer,
          tile,
          drawn.cuts,
          merged.gains[tile].map((gain) => -gain),
          workshop,
        ),
      take: (drawing, tile) => replaceDrawing(drawn, tile, drawing, workshop),
    });
    const stale = new Set<number>();
    const cut = cutOversized(drawn, plan.vertexLimit, map.tiling.size);
    for (const [tile, { sizes }] of cut.size > 0 ? drawn.drawings : []) {
      if (!sizes.some((id, i) => i % 2 === 0 && cut.has(id))) continue;
      // The cuts end on the tile's border, where its neighbours need the same nodes.
      for (const dy of [-1, 0, 1]) for (const dx of [-1, 0, 1]) stale.add(tileBeside(map.tiling, tile, dx, dy));
    }
    tiles = [...drawn.drawings.keys()].filter((tile) => stale.has(tile));
  }
  return drawn;
}

export function drawJob(
  { map, plan, merged, coarser }: Layer,
  tile: number,
  cuts: Cuts,
  goal: Float64Array,
  workshop: Workshop,
): DrawJob {
  const { spanning } = merged;
  const { tolerance, preserve, keepOutline, connectivity, vertexLimit } = plan;
  const numbering = numberingOf(spanning, tile);
  return {
    pixels: merged.pixels[tile],
    numbering,
    place: {
      window: windowOf(map.tiling, tile),
      tileSize: map.tiling.size,
      connectivity,
      halo: haloOf(spanning, tile, cuts),
    },
    cuts,
    ground: map.ground[tile],
    tolerance,
    preserve,
    keepOutline,
    minArea: merged.minArea,
    slotArea: Float64Array.from(patchesIn(spanning, tile), (patch) => spanning.area[patch]),
    slotCount: pick(spanning.slots, patchesIn(spanning, tile)),
    goal,
    coarser: coarser && { pixels: coarser.pixels[tile], numbering: numberingOf(coarser.spanning, tile) },
    vertexLimit,
    spill: workshop.store.spill(),
  };
}

export function replaceDrawing({ drawings }: DrawnMap, tile: number, drawing: Drawing, { store }: Workshop): void {
  const earlier = drawings.get(tile);
  if (earlier) store.release(earlier.kept);
  store.hold(drawing.kept);
  drawings.set(tile, drawing);
}

/** Sums one figure by class over all drawings. */
export function sumOver({ drawings }: DrawnMap, figure: "gain" | "simplified", classCount: number): Float64Array {
  const sums = new Float64Array(classCount);
  for (const drawing of drawings.values()) addTo(sums, drawing[figure]);
  return sums;
}

/** Cuts, or cuts finer, each patch that has too many vertices, and returns their ids. */
function cutOversized({ drawings, cuts }: DrawnMap, limit: number, tileSize: number): Set<number> {
  const sizeOf = new Map<number, { whole: number; largestPart: number }>();
  for (const { sizes } of drawings.values()) {
    for (let i = 0; i < sizes.length; i += 2) {
      const size = sizeOf.get(sizes[i]) ?? { whole: 0, largestPart: 0 };
      size.whole += sizes[i + 1];
      size.largestPart = Math.max(size.largestPart, sizes[i + 1]);
      sizeOf.set(sizes[i], size);
    }
  }
  const cut = new Set<number>();
  for (const [id, { whole, largestPart }] of sizeOf) {
    if ((cuts.has(id) ? largestPart : whole) <= limit) continue;
    cuts.set(id, finerCut(cuts.get(id) ?? 0, largestPart, limit, tileSize));
    cut.add(id);
  }
  return cut;
}
