import type { GroundPatch } from "../../crs/patch.js";
import { applyAffine, type Window } from "../../geometry/affine.js";
import { groupByKey, pick } from "../../geometry/lists.js";
import { NO_DATA } from "../../raster/runs.js";
import { countAgreement } from "../../topology/agreement.js";
import { faceAreas } from "../../topology/areas.js";
import { polygonsOf } from "../../topology/polygons.js";
import { ringsOf } from "../../topology/rings.js";
import { type Pieces, piecesOf } from "../../vectorize/pieces.js";
import { fetchKept, type Kept, keep, type Spill } from "../kept.js";
import type { DrawnTile } from "./draw.js";
import { type Encoded, encodeFeatures, type FaceFacts, type LayerStyle } from "./features.js";
import { fetchRuns, type TilePixels } from "./tile-pixels.js";

export interface EncodeJob {
  drawn: Kept<DrawnTile>;
  window: Window;
  ground: GroundPatch;
  /** By slot: the batch in which its patch is assembled. */
  slotBatch: Int32Array;
  /** The tile as it was read, if the polygons may differ from it. */
  source: TilePixels | undefined;
  style: LayerStyle;
  spill: Spill;
}

export type KeptPieces = Kept<{ pieces: Pieces; facts: FaceFacts }>;

export interface EncodedTile extends Encoded {
  /** By class, measured from the coordinates. */
  area: Float64Array;
  agreeing: number;
  batches: [batch: number, pieces: KeptPieces][];
}

/** Encodes the features that are whole in a tile, and sets aside its pieces of the others. */
export async function encode(job: EncodeJob): Promise<EncodedTile> {
  const { window, style } = job;
  const { map, slot, id, cells, parentId } = fetchKept(job.drawn);
  const { topology, klass, patch } = map;
  const facts: FaceFacts = {
    id: pick(id, patch),
    parentId: parentId ? pick(parentId, patch) : new Int32Array(patch.length),
    klass,
    area: faceAreas(topology, job.ground),
  };

  const area = new Float64Array(style.values.length);
  const featureOf = new Int32Array(patch.length).fill(-1);
  const featureOfPatch = new Int32Array(id.length).fill(-1);
  const facesOfBatch = new Map<number, number[]>();
  let count = 0;
  for (let face = 0; face < patch.length; face++) {
    if (klass[face] === NO_DATA) continue;
    area[klass[face]] += facts.area[face];
    const own = patch[face];
    if (cells[own] > 0) featureOf[face] = count++;
    else if (slot[own] < 0) {
      if (featureOfPatch[own] < 0) featureOfPatch[own] = count++;
      featureOf[face] = featureOfPatch[own];
    } else {
      const batch = job.slotBatch[slot[own]];
      if (facesOfBatch.get(batch)?.push(face) === undefined) facesOfBatch.set(batch, [face]);
    }
  }

  const rings = ringsOf(topology);
  const batches = [...facesOfBatch].map(([batch, faces]): [number, KeptPieces] => {
    const pieces = piecesOf(map, rings, faces, window);
    const own = {
      id: pick(facts.id, faces),
      parentId: pick(facts.parentId, faces),
      klass: pick(klass, faces),
      area: Float64Array.from(faces, (face) => facts.area[face]),
    };
    return [batch, keep({ pieces, facts: own }, job.spill, batch)];
  });
  const features = groupByKey(featureOf, count);
  const polygons = polygonsOf(topology, rings, features);
  // Shifting first, as the pieces are, gives a shared vertex the same bits on both sides.
  applyAffine([window.x, 1, 0, window.y, 0, 1], polygons.xy);
  const agreeing = job.source ? countAgreement(topology, klass, fetchRuns(job.source)) : 0;
  return { ...(await encodeFeatures(polygons, features, facts, style)), area, agreeing, batches };
}
