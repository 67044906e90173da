import { groupByKey } from "../../geometry/lists.js";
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
  const sorted = facts.id.toSorted();
  const firstId = sorted[0];
  const lastId = sorted[sorted.length - 1];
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
  const count = topology.faceCount;
  const facts: FaceFacts = {
    id: new Int32Array(count),
    parentId: new Int32Array(count),
    klass: new Int32Array(count),
    area: new Float64Array(count),
  };
  let first = 0;
  for (const tile of tiles) {
    addFacts(facts, tile.facts, faceOf.subarray(first));
    first += tile.pieces.count;
  }
  return { ...stitched, facts };
}

function addFacts(ofFaces: FaceFacts, ofPieces: FaceFacts, faceOf: Int32Array): void {
  for (let piece = 0; piece < ofPieces.id.length; piece++) {
    ofFaces.id[faceOf[piece]] = ofPieces.id[piece];
    ofFaces.parentId[faceOf[piece]] = ofPieces.parentId[piece];
    ofFaces.klass[faceOf[piece]] = ofPieces.klass[piece];
    ofFaces.area[faceOf[piece]] += ofPieces.area[piece];
  }
}
