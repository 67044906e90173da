import { LINE, MULTI, POINT, POLYGON } from "../../geometry/features.js";
import { COLLECTION, type FeatureBuilder } from "../feature-builder.js";
import { GeometryFault } from "../geometry-fault.js";
import type { FlatReader } from "./flat-reader.js";
import { type ColumnType, GEOMETRY } from "./schema.js";

const DEEPEST = 16;

/** Adds a geometry to the feature being built. With `declared` 0, it states its own type. */
export function readGeometry(
  message: FlatReader,
  table: number,
  declared: number,
  builder: FeatureBuilder,
  depth = 0,
): void {
  const type = declared || message.byte(table, GEOMETRY.type);
  if (type < POINT || type > COLLECTION) {
    throw new GeometryFault(
      `is of a type that landvec does not read (${type})`,
      'Convert the layer with "ogr2ogr -nlt CONVERT_TO_LINEAR".',
    );
  }
  if (depth > DEEPEST) throw new GeometryFault("has collections that nest too deeply");
  if (depth === 0) builder.type = type;
  if (message.field(table, GEOMETRY.z, 4)) builder.hadZ = true;
  const xy = message.vector(table, GEOMETRY.xy, 8);
  if (type >= POLYGON + MULTI) {
    if (xy.count > 0) throw new GeometryFault("is damaged");
    for (const part of message.tables(table, GEOMETRY.parts)) {
      readGeometry(message, part, type === COLLECTION ? 0 : POLYGON, builder, depth + 1);
    }
    return;
  }

  const { view } = message;
  const m = message.vector(table, GEOMETRY.m, 8);
  const ends = message.vector(table, GEOMETRY.ends, 4);
  const vertices = xy.count / 2;
  const isPoint = type % MULTI === POINT;
  const hasParts = message.vector(table, GEOMETRY.parts, 4).count > 0;
  if (xy.count % 2 > 0 || (m.count > 0 && m.count !== vertices) || hasParts) throw new GeometryFault("is damaged");
  builder.reserve(vertices);
  const paths = isPoint ? vertices : Math.max(1, ends.count);
  for (let path = 0, vertex = 0; path < paths; path++) {
    const end = isPoint ? path + 1 : ends.count > 0 ? view.getUint32(ends.at + 4 * path, true) : vertices;
    if (end < vertex || end > vertices || (path === paths - 1 && end < vertices)) throw new GeometryFault("is damaged");
    for (; vertex < end; vertex++) {
      builder.addVertex(view.getFloat64(xy.at + 16 * vertex, true), view.getFloat64(xy.at + 16 * vertex + 8, true));
      if (m.count > 0) builder.addMeasure(view.getFloat64(m.at + 8 * vertex, true));
    }
    if (isPoint) builder.endPoint();
    else if (type % MULTI === LINE) builder.endLine();
    else builder.endRing();
  }
  if (type === POLYGON) builder.endPart();
}

type Scalar = [size: number, read: (bytes: Buffer, at: number) => number | bigint];

const SCALARS: Partial<Record<ColumnType, Scalar>> = {
  byte: [1, (bytes, at) => bytes.readInt8(at)],
  ubyte: [1, (bytes, at) => bytes[at]],
  bool: [1, (bytes, at) => Math.min(1, bytes[at])],
  short: [2, (bytes, at) => bytes.readInt16LE(at)],
  ushort: [2, (bytes, at) => bytes.readUInt16LE(at)],
  int: [4, (bytes, at) => bytes.readInt32LE(at)],
  uint: [4, (bytes, at) => bytes.readUInt32LE(at)],
  long: [8, (bytes, at) => bytes.readBigInt64LE(at)],
  ulong: [8, (bytes, at) => bytes.readBigUInt64LE(at)],
  float: [4, (bytes, at) => bytes.readFloatLE(at)],
  double: [8, (bytes, at) => bytes.readDoubleLE(at)],
};

/** Puts each column's value at its place in `values`, unless that is -1. False if the properties are damaged. */
export function readProperties(
  bytes: Buffer,
  start: number,
  end: number,
  types: ColumnType[],
  places: number[],
  values: unknown[],
): boolean {
  values.fill(null);
  // Some writers leave a byte of padding.
  for (let at = start; at + 1 < end; ) {
    const column = bytes.readUInt16LE(at);
    if (column >= types.length) return false;
    const scalar = SCALARS[types[column]];
    const first = at + (scalar ? 2 : 6);
    if (first > end) return false;
    at = first + (scalar ? scalar[0] : bytes.readUInt32LE(at + 2));
    if (at > end) return false;
    if (places[column] < 0) continue;
    values[places[column]] = scalar
      ? scalar[1](bytes, first)
      : bytes.toString(types[column] === "binary" ? "hex" : "utf8", first, at);
  }
  return true;
}
