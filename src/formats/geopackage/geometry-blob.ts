// A geometry is stored as a 40-byte header (CRS and envelope) and well-known binary, here all little-endian.

import type { Polygons } from "../../geometry/features.js";

const HEADER_SIZE = 40;
const WKB_HEADER_SIZE = 9;
const WKB_POLYGON = 3;
const WKB_MULTIPOLYGON = 6;
/** "GP", version 0, and the flags for little-endian with an x-y envelope. */
const SIGNATURE = 0x47_50_00_03;

export interface GeometryColumn {
  srsId: number;
  multi: boolean;
}

export function geometrySize({ multi }: GeometryColumn, polygons: Polygons, feature: number): number {
  const { featureStart, partStart, ringStart } = polygons;
  const parts = featureStart[feature + 1] - featureStart[feature];
  if (parts > 1 && !multi) throw new Error(`A feature of a Polygon layer has ${parts} parts.`);
  const firstRing = partStart[featureStart[feature]];
  const endRing = partStart[featureStart[feature + 1]];
  const rings = endRing - firstRing;
  const closedVertices = ringStart[endRing] - ringStart[firstRing] + rings;
  return HEADER_SIZE + WKB_HEADER_SIZE * (multi ? parts + 1 : parts) + 4 * rings + 16 * closedVertices;
}

/** Writes a feature's geometry at `start`, and leaves its min x, min y, max x and max y in `box`. */
export function putGeometry(
  view: DataView,
  start: number,
  { srsId, multi }: GeometryColumn,
  { featureStart, partStart, ringStart, xy }: Polygons,
  feature: number,
  box: Float64Array,
): void {
  let minX = Infinity;
  let minY = Infinity;
  let maxX = -Infinity;
  let maxY = -Infinity;
  let at = start + HEADER_SIZE;
  if (multi) at = putWkbHeader(view, at, WKB_MULTIPOLYGON, featureStart[feature + 1] - featureStart[feature]);
  for (let part = featureStart[feature]; part < featureStart[feature + 1]; part++) {
    at = putWkbHeader(view, at, WKB_POLYGON, partStart[part + 1] - partStart[part]);
    for (let ring = partStart[part]; ring < partStart[part + 1]; ring++) {
      const first = 2 * ringStart[ring];
      const end = 2 * ringStart[ring + 1];
      view.setUint32(at, (end - first) / 2 + 1, true);
      at += 4;
      for (let i = first; i < end; i += 2, at += 16) {
        const x = xy[i];
        const y = xy[i + 1];
        view.setFloat64(at, x, true);
        view.setFloat64(at + 8, y, true);
        if (x < minX) minX = x;
        if (x > maxX) maxX = x;
        if (y < minY) minY = y;
        if (y > maxY) maxY = y;
      }
      view.setFloat64(at, xy[first], true);
      view.setFloat64(at + 8, xy[first + 1], true);
      at += 16;
    }
  }
  view.setUint32(start, SIGNATURE);
  view.setInt32(start + 4, srsId, true);
  view.setFloat64(start + 8, minX, true);
  view.setFloat64(start + 16, maxX, true);
  view.setFloat64(start + 24, minY, true);
  view.setFloat64(start + 32, maxY, true);
  box[0] = minX;
  box[1] = minY;
  box[2] = maxX;
  box[3] = maxY;
}

function putWkbHeader(view: DataView, at: number, type: number, members: number): number {
  view.setUint8(at, 1);
  view.setUint32(at + 1, type, true);
  view.setUint32(at + 5, members, true);
  return at + WKB_HEADER_SIZE;
}
