import { gainsOf } from "../../aggregate/tally.js";
import { addTo } from "../../geometry/lists.js";
import { windowOf } from "../../raster/tiling.js";
import { shareOut } from "../../simplify/across-tiles.js";
import type { Drawing } from "../jobs/draw.js";
import type { Workshop } from "../workshop.js";
import { type DrawnMap, drawJob, type Layer, patchSizes, replaceDrawing, sumOver } from "./draw.js";

const MOST_ROUNDS = 6;
/** Unchanged land is not written, so it takes the area of transitions that vanish, wherever it can be reached. */
const UNCHANGED_BURDEN = 1e9;

/** Gives each class, wherever on the map its borders can still move, what its tiles could not give back. */
export async function balanceMap(
  layer: Layer,
  drawn: DrawnMap,
  pixelLength: number,
  workshop: Workshop,
): Promise<void> {
  const { map, merged, plan } = layer;
  const classCount = merged.sourceArea.length;
  const total = merged.sourceArea;
  const burden = total.map((area, klass) => (map.change && klass === 0 ? UNCHANGED_BURDEN * area : area));
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const surplus = sumOver(drawn, "gain", classCount);
    addTo(surplus, gainsOf(merged.relabelled, classCount));
    const borders = new Map([...drawn.drawings].map(([tile, drawing]) => [tile, drawing.borders]));
    const shares = shareOut(borders, surplus, { total, burden }, plan.tolerance * pixelLength);
    if (shares.size === 0) return;
    const sizes = patchSizes(drawn);
    const earlier = (tile: number): Drawing => drawn.drawings.get(tile) as Drawing;
    await workshop.runAll({
      job: "rebalance",
      place: ([tile]) => windowOf(map.tiling, tile),
      items: [...shares].sort(([a], [b]) => a - b),
      input([tile, share]) {
        const goal = earlier(tile).gain.map((gain, klass) => gain + share[klass]);
        const job = drawJob(layer, tile, drawn.cuts, workshop.store.spill());
        const slotVertices = Float64Array.from(job.numbering.slotId, (id) => sizes.get(id)?.whole ?? 0);
        return { ...job, goal, coarser: undefined, earlier: earlier(tile).kept, slotVertices };
      },
      spent: (input) => input.earlier,
      take: (drawing, [tile]) =>
        replaceDrawing(drawn, tile, { ...drawing, simplified: earlier(tile).simplified }, workshop),
    });
  }
}
