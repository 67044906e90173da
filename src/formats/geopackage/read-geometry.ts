import type { FeatureBuilder } from "../feature-builder.js";
import { GeometryFault } from "../geometry-fault.js";
import { readWkb } from "../wkb/read.js";

/** By the envelope code in a header's flags. */
const ENVELOPE_BYTES = [0, 32, 48, 48, 64];

/** Adds a GeoPackage geometry to the feature being built. Throws a GeometryFault. */
export function readGeometry(blob: Uint8Array, builder: FeatureBuilder): void {
  const envelope = ENVELOPE_BYTES[(blob[3] >> 1) & 7];
  if (blob[0] !== 0x47 || blob[1] !== 0x50 || envelope === undefined)
    throw new GeometryFault("has no GeoPackage header");
  if (blob[3] & 0x20) throw new GeometryFault("is of an extended type");
  readWkb(new DataView(blob.buffer, blob.byteOffset, blob.length), 8 + envelope, blob.length, builder);
}
