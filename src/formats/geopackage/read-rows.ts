import { closeSync, realpathSync, statSync } from "node:fs";
import type { Field } from "../../geometry/features.js";
import type { FeatureBuilder } from "../feature-builder.js";
import { GeometryFault } from "../geometry-fault.js";
import { openInput } from "../siblings.js";
import { scanTable } from "../sqlite/scan.js";
import { identifier, literal } from "../sqlite/sql.js";
import { StoredRow } from "../sqlite/stored-row.js";
import type { Decode } from "../text-decoder.js";
import { readWkb } from "../wkb/read.js";

/** With `exact`, whole numbers come as bigints. */
export type Query = <Row extends unknown[]>(sql: string, exact?: boolean) => Iterable<Row>;

export interface FeatureTable {
  path: string;
  query: Query;
  name: string;
  /** All the columns' names. */
  columns: string[];
  geometry: string;
  key?: string;
  decode: Decode;
}

/** The row that is being read. */
export interface Current {
  fid: number;
  values: unknown[];
}

/** libsql fetches a hundred rows at a time and copies each value twice, so larger geometries are read apart, in pieces. */
const LARGE_BLOB = 1 << 20;
const PIECE = 1 << 25;
/** By the envelope code in a header's flags. */
const ENVELOPE_BYTES = [0, 32, 48, 48, 64];

/** Yields for each row, with its geometry in `builder` and the rest in `current`. Throws a RangeError. */
export function readRows(
  table: FeatureTable,
  fields: Field[],
  builder: FeatureBuilder,
  current: Current,
): Iterable<void> {
  const root = plainRoot(table);
  return root ? scanRows(table, root, fields, builder, current) : selectRows(table, fields, builder, current);
}

/** The table's first page, or 0 if only SQLite can tell its rows: for a view, computed values, or edits in a log. */
function plainRoot({ path, query, name, key }: FeatureTable): number {
  const hasLog = (suffix: string) => statSync(realpathSync(path) + suffix, { throwIfNoEntry: false })?.size;
  if (key === undefined || hasLog("-wal") || hasLog("-journal")) return 0;
  const [[root] = [0]] = query<[number]>(`
    SELECT rootpage FROM sqlite_master WHERE type = 'table' AND name = ${literal(name)}
      AND (SELECT encoding FROM pragma_encoding) = 'UTF-8'
      AND NOT EXISTS (SELECT 1 FROM pragma_index_list(${literal(name)}) WHERE origin = 'pk')
      AND NOT EXISTS (SELECT 1 FROM pragma_table_xinfo(${literal(name)}) WHERE hidden OR dflt_value NOT NULL)`);
  return root;
}

function* scanRows(table: FeatureTable, root: number, fields: Field[], builder: FeatureBuilder, current: Current) {
  const { columns } = table;
  const row = new StoredRow(columns.length, table.decode);
  const geometry = columns.indexOf(table.geometry);
  const wanted = fields.map(({ name }) => columns.indexOf(name));
  const descriptor = openInput(table.path);
  try {
    for (const _ of scanTable(descriptor, root, row)) {
      current.fid = row.key;
      if (row.isBlob(geometry)) readGeometry(row.view, row.starts[geometry], row.starts[geometry + 1], builder);
      else if (row.value(geometry) !== null) throw new GeometryFault("is not binary");
      for (let i = 0; i < wanted.length; i++) current.values[i] = row.value(wanted[i]);
      yield;
    }
  } finally {
    closeSync(descriptor);
  }
}

function* selectRows(
  { query, name, ...table }: FeatureTable,
  fields: Field[],
  builder: FeatureBuilder,
  current: Current,
) {
  const from = identifier(name);
  const column = (each: string) => `${from}.${identifier(each)}`;
  const geometry = column(table.geometry);
  const key = table.key && column(table.key);
  const largeBlob = (fid: bigint | null, length: number) => {
    const blob = new Uint8Array(length);
    for (let at = 0; at < length; at += PIECE) {
      const sql = `SELECT substr(${geometry}, ${at + 1}, ${PIECE}) FROM ${from} WHERE ${key} = ${fid}`;
      for (const [piece] of query<[Uint8Array]>(sql)) blob.set(piece, at);
    }
    return blob;
  };
  const large = key ? `CASE WHEN length(${geometry}) > ${LARGE_BLOB} THEN length(${geometry}) END` : "NULL";
  // As bytes, since libsql aborts on text that is not UTF-8.
  const value = ({ name }: Field) =>
    `typeof(${column(name)}) = 'text', CASE typeof(${column(name)}) WHEN 'text' THEN CAST(${column(name)} AS BLOB) ELSE ${column(name)} END`;
  const stored = `CASE WHEN typeof(${geometry}) NOT IN ('blob', 'null') THEN 0 ELSE coalesce(${large}, ${geometry}) END`;
  const [[encoding]] = query<[string]>("SELECT encoding FROM pragma_encoding");
  const wide = encoding === "UTF-8" ? undefined : new TextDecoder(encoding);
  const sql = `SELECT ${[key ?? "NULL", stored, ...fields.map(value)].join(", ")} FROM ${from}`;
  for (const [fid, shape, ...values] of query<[bigint | null, Uint8Array | bigint | null, ...unknown[]]>(sql, true)) {
    current.fid = fid === null ? current.fid + 1 : Number(fid);
    if (shape === 0n) throw new GeometryFault("is not binary");
    const blob = typeof shape === "bigint" ? largeBlob(fid, Number(shape)) : shape;
    if (blob) readGeometry(new DataView(blob.buffer, blob.byteOffset, blob.length), 0, blob.length, builder);
    current.values = fields.map((_, i) => {
      const bytes = values[2 * i + 1];
      if (!values[2 * i] || !Buffer.isBuffer(bytes)) return bytes;
      return wide ? wide.decode(bytes) : table.decode(bytes, 0, bytes.length);
    });
    yield;
  }
}

function readGeometry(view: DataView, start: number, end: number, builder: FeatureBuilder): void {
  const flags = end - start >= 8 && view.getUint16(start) === 0x4750 ? view.getUint8(start + 3) : 0xff;
  const envelope = ENVELOPE_BYTES[(flags >> 1) & 7];
  if (envelope === undefined) throw new GeometryFault("has no GeoPackage header");
  if (flags & 0x20) throw new GeometryFault("is of an extended type");
  readWkb(view, start + 8 + envelope, end, builder);
}
