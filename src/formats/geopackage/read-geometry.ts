import type { FeatureBuilder } from "../feature-builder.js";

const [POINT, LINE, POLYGON, COLLECTION] = [1, 2, 3, 7];
/** By the envelope code in a header's flags. */
const ENVELOPE_BYTES = [0, 32, 48, 48, 64];
const DEEPEST = 16;

/**
 * Adds the polygons in a GeoPackage geometry as parts, without their Z and M. Throws a RangeError, whose message
 * says what the geometry is, if it cannot be read.
 */
export function readGeometry(blob: Uint8Array, builder: FeatureBuilder): void {
  const envelope = ENVELOPE_BYTES[(blob[3] >> 1) & 7];
  if (blob[0] !== 0x47 || blob[1] !== 0x50 || envelope === undefined) throw new RangeError("has no GeoPackage header");
  if (blob[3] & 0x20) throw new RangeError("is of an extended type");
  const view = new DataView(blob.buffer, blob.byteOffset, blob.length);
  let at = 8 + envelope;
  const claim = (bytes: number) => {
    if (at + bytes > blob.length) throw new RangeError("is cut short");
    at += bytes;
    return at - bytes;
  };

  const readWkb = (depth: number): void => {
    const little = blob[claim(1)] === 1;
    const count = () => view.getUint32(claim(4), little);
    const code = count();
    // ISO adds 1000 for Z and 2000 for M; older writers set high bits.
    const thousands = Math.floor((code & 0xffff) / 1000);
    const stride = 8 * (2 + (thousands & 1) + (thousands >> 1) + (code >>> 31) + ((code >>> 30) & 1));
    const type = (code & 0xffff) % 1000;
    if (type < POINT || type > COLLECTION || thousands > 3 || code & 0x3fff0000 || depth > DEEPEST) {
      throw new RangeError(`is curved, or of an unknown type (${code})`);
    }
    if (type === POINT) claim(stride);
    else if (type === LINE) claim(count() * stride);
    else if (type !== POLYGON) for (let members = count(); members > 0; members--) readWkb(depth + 1);
    else {
      for (let rings = count(); rings > 0; rings--) {
        for (let vertex = claim(count() * stride), end = at; vertex < end; vertex += stride) {
          builder.addVertex(view.getFloat64(vertex, little), view.getFloat64(vertex + 8, little));
        }
        builder.endRing();
      }
      builder.endPart();
    }
  };
  builder.reserve(blob.length >>> 4);
  readWkb(0);
}
