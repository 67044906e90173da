import { Failure } from "../../failure.js";
import type { Column, Features, Field } from "../../geometry/features.js";
import type { LayerSchema } from "../layer-format.js";
import {
  blobType,
  headerSize,
  integerType,
  MAX_RECORD_SIZE,
  NULL_TYPE,
  putNumber,
  putVarint,
  REAL_TYPE,
  textType,
  valueSize,
  varintSize,
} from "../sqlite/record.js";
import { type GeometryColumn, geometrySize, putGeometry } from "./geometry-blob.js";
import { srsIdOf } from "./spatial-reference.js";

/** Features as finished SQLite records, so that the thread that writes has only to copy them. */
export type Rows = {
  records: Uint8Array;
  recordStart: Uint32Array;
  /** Each feature's min x, min y, max x and max y, rounded outward. NaN if it has no geometry. */
  boxes: Float32Array;
  /** The exact box of them all. */
  extent: Float64Array;
};

/** One column: each feature's serial type, and a way to write its value. */
interface Values {
  types: Uint32Array;
  put(feature: number, at: number, bytes: Uint8Array, view: DataView): void;
}

export function emptyExtent(): Float64Array {
  return Float64Array.of(Infinity, Infinity, -Infinity, -Infinity);
}

export function extend(extent: Float64Array, box: Float64Array): void {
  if (box[0] < extent[0]) extent[0] = box[0];
  if (box[1] < extent[1]) extent[1] = box[1];
  if (box[2] > extent[2]) extent[2] = box[2];
  if (box[3] > extent[3]) extent[3] = box[3];
}

export function rowEncoder(schema: LayerSchema): (features: Features) => Rows {
  const geometry = { srsId: srsIdOf(schema.crs), multi: schema.geometry === "MultiPolygon" };
  return (features) => {
    const count = features.featureStart.length - 1;
    const boxes = new Float32Array(4 * count).fill(Number.NaN);
    const extent = emptyExtent();
    const columns = [
      geometryValues(geometry, features, boxes, extent),
      ...schema.fields.map((field, i) => fieldValues(field, features.columns[i])),
    ];
    const { recordStart, headerSizes } = measure(columns, count, schema.name);
    return { records: putRecords(columns, recordStart, headerSizes), recordStart, boxes, extent };
  };
}

function putRecords(columns: Values[], recordStart: Uint32Array, headerSizes: Uint32Array): Uint8Array {
  const records = new Uint8Array(recordStart[headerSizes.length]);
  const view = new DataView(records.buffer);
  for (let feature = 0; feature < headerSizes.length; feature++) {
    let typeAt = putVarint(records, recordStart[feature], headerSizes[feature]);
    let valueAt = recordStart[feature] + headerSizes[feature];
    records[typeAt++] = NULL_TYPE; // The fid is the row's key.
    for (let i = 0; i < columns.length; i++) {
      const type = columns[i].types[feature];
      const size = valueSize(type);
      typeAt = putVarint(records, typeAt, type);
      if (size > 0) columns[i].put(feature, valueAt, records, view);
      valueAt += size;
    }
  }
  return records;
}

function measure(columns: Values[], count: number, layer: string) {
  const recordStart = new Uint32Array(count + 1);
  const headerSizes = new Uint32Array(count);
  const sizes = { recordStart, headerSizes };
  for (let feature = 0, total = 0; feature < count; feature++) {
    let typesSize = 1;
    let valuesSize = 0;
    for (let i = 0; i < columns.length; i++) {
      typesSize += varintSize(columns[i].types[feature]);
      valuesSize += valueSize(columns[i].types[feature]);
    }
    headerSizes[feature] = headerSize(typesSize);
    const size = headerSizes[feature] + valuesSize;
    total += size;
    if (size > MAX_RECORD_SIZE || total >= 2 ** 32) {
      throw new Failure(
        "limit",
        `layer ${layer} has polygons too large for a GeoPackage, which holds 1 GB (62 million vertices) a feature.\n` +
          "Split them with --max-vertices.",
      );
    }
    recordStart[feature + 1] = total;
  }
  return sizes;
}

/** Writing a geometry also fills in its box and extends the extent, which saves a pass over the vertices. */
function geometryValues(column: GeometryColumn, features: Features, boxes: Float32Array, extent: Float64Array): Values {
  const box = new Float64Array(4);
  return {
    types: geometryTypes(column, features),
    put(feature, at, _bytes, view) {
      putGeometry(view, at, column, features, feature, box);
      extend(extent, box);
      boxes[4 * feature] = -float32Above(-box[0]);
      boxes[4 * feature + 1] = -float32Above(-box[1]);
      boxes[4 * feature + 2] = float32Above(box[2]);
      boxes[4 * feature + 3] = float32Above(box[3]);
    },
  };
}

function geometryTypes(column: GeometryColumn, features: Features): Uint32Array {
  const { featureStart } = features;
  const types = new Uint32Array(featureStart.length - 1);
  for (let feature = 0; feature < types.length; feature++) {
    if (featureStart[feature] === featureStart[feature + 1]) continue;
    // Capped so that the type fits 32 bits; such a record is refused.
    types[feature] = blobType(Math.min(geometrySize(column, features, feature), MAX_RECORD_SIZE));
  }
  return types;
}

/** A number that is still at least `value` once stored in 32 bits. */
function float32Above(value: number): number {
  return Math.fround(value) >= value ? value : value + Math.abs(value) * 2 ** -23 + 2 ** -149;
}

function fieldValues(field: Field, column: Column): Values {
  if ("codes" in column) {
    const { codes } = column;
    const texts = column.texts.map((text) => Buffer.from(text));
    return { types: textTypes(codes, texts), put: (feature, at, bytes) => bytes.set(texts[codes[feature]], at) };
  }
  const types = numberTypes(field, column);
  return { types, put: (feature, at, _bytes, view) => putNumber(view, at, types[feature], column[feature]) };
}

function textTypes(codes: Int32Array, texts: Buffer[]): Uint32Array {
  const types = new Uint32Array(codes.length);
  for (let feature = 0; feature < codes.length; feature++) {
    if (codes[feature] >= 0) types[feature] = textType(texts[codes[feature]].length);
  }
  return types;
}

function numberTypes(field: Field, column: Float64Array): Uint32Array {
  const types = new Uint32Array(column.length);
  const real = field.type === "real";
  for (let feature = 0; feature < column.length; feature++) {
    const value = column[feature];
    if (Number.isNaN(value)) continue;
    if (!real && !(Number.isInteger(value) && Math.abs(value) <= 2 ** 53)) {
      throw new Failure("limit", `field ${field.name} holds ${value}, but takes only whole numbers up to 2^53.`);
    }
    types[feature] = real ? REAL_TYPE : integerType(value);
  }
  return types;
}
