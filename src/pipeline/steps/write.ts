import type { LayerWriter } from "../../formats/layer-format.js";
import { addTo, pick } from "../../geometry/lists.js";
import { windowOf } from "../../raster/tiling.js";
import { patchesIn } from "../../vectorize/patches.js";
import type { KeptPieces } from "../jobs/encode.js";
import type { Encoded, LayerStyle } from "../jobs/features.js";
import type { Workshop } from "../workshop.js";
import type { DrawnMap, Layer } from "./draw.js";

/** What was written, measured from it. */
export interface Written {
  features: number;
  vertices: number;
  /** By class. */
  area: Float64Array;
  /** Pixels whose centre lies in a polygon of their own class. */
  agreeing: number;
}

/**
 * Appends a layer's features, with one writer for each of the style's formats: first those that lie within a tile,
 * then those on tiles' rims, in batches by the last tile that they reach.
 */
export async function writeFeatures(
  layer: Layer,
  drawn: DrawnMap,
  style: LayerStyle,
  writers: LayerWriter[],
  workshop: Workshop,
): Promise<Written> {
  const { map, merged, plan } = layer;
  const { store } = workshop;
  const exact = plan.tolerance === 0 && merged.pixels === map.pixels;
  const written: Written = {
    features: 0,
    vertices: 0,
    area: new Float64Array(style.values.length),
    agreeing: exact ? merged.sourcePixels : 0,
  };
  const append = async ({ chunks, features, vertices }: Encoded): Promise<void> => {
    written.features += features;
    written.vertices += vertices;
    for (const [format, chunk] of chunks.entries()) await writers[format].append(chunk);
  };

  const batches = new Map<number, KeptPieces[]>();
  await workshop.stage(`write ${plan.layer}`, () =>
    workshop.runAll({
      job: "encode",
      items: [...drawn.drawings],
      input: ([tile, { kept }]) => ({
        drawn: kept,
        window: windowOf(map.tiling, tile),
        ground: map.ground[tile],
        slotBatch: pick(merged.spanning.lastTile, patchesIn(merged.spanning, tile)),
        source: exact ? undefined : map.pixels[tile],
        style,
        spill: store.spill(),
      }),
      spent: (input) => input.drawn,
      take(encoded, [, { kept }]) {
        store.release(kept);
        addTo(written.area, encoded.area);
        written.agreeing += encoded.agreeing;
        for (const [batch, pieces] of encoded.batches) {
          if (!batches.has(batch)) batches.set(batch, []);
          batches.get(batch)?.push(store.hold(pieces));
        }
        return append(encoded);
      },
    }),
  );
  await workshop.stage(`assemble ${plan.layer}`, () =>
    workshop.runAll({
      job: "assemble",
      items: [...batches].sort(([a], [b]) => a - b),
      input: ([, pieces]) => ({ pieces, style }),
      spent: (input) => input.pieces,
      take(encoded, [, pieces]) {
        for (const kept of pieces.splice(0)) store.release(kept);
        return append(encoded);
      },
    }),
  );
  return written;
}
