import { concatenate, groupByKey } from "../../geometry/lists.js";
import { polygonsOf } from "../../topology/polygons.js";
import { ringsOf } from "../../topology/rings.js";
import { type Stitched, stitch } from "../../vectorize/stitch.js";
import { fetchKept } from "../kept.js";
import type { KeptPieces } from "./encode.js";
import { type Encoded, encodeFeatures, type FaceFacts, type LayerStyle } from "./features.js";

export interface AssembleJob {
  /** All the pieces of a batch of patches, whose ids follow one another. */
  pieces: KeptPieces[];
  style: LayerStyle;
}

/** Puts together and encodes patches that lie on tiles' rims. */
export function assemble(job: AssembleJob): Promise<Encoded> {
  const { topology, passing, facts } = stitchAll(job.pieces);
  const firstId = facts.id.reduce((a, b) => Math.min(a, b));
  const lastId = facts.id.reduce((a, b) => Math.max(a, b));
  const { start, items } = groupByKey(
    facts.id.map((id) => id - firstId),
    lastId - firstId + 1,
  );
  // Patches that were cut have no pieces, and leave gaps among the ids.
  const features = { items, start: start.filter((at, i) => i === 0 || at > start[i - 1]) };
  return encodeFeatures(polygonsOf(topology, ringsOf(topology), features, passing), features, facts, job.style);
}

function stitchAll(kept: KeptPieces[]): Stitched & { facts: FaceFacts } {
  const tiles = kept.map(fetchKept);
  const stitched = stitch(tiles.map((tile) => tile.pieces));
  const { faceOf, topology } = stitched;
  const byFace = (name: "id" | "parentId" | "klass"): Int32Array => {
    const values = new Int32Array(topology.faceCount);
    for (const [piece, value] of concatenate(Int32Array, tiles, (tile) => tile.facts[name]).entries())
      values[faceOf[piece]] = value;
    return values;
  };
  const area = new Float64Array(topology.faceCount);
  for (const [piece, value] of concatenate(Float64Array, tiles, (tile) => tile.facts.area).entries())
    area[faceOf[piece]] += value;
  return { ...stitched, facts: { id: byFace("id"), parentId: byFace("parentId"), klass: byFace("klass"), area } };
}
