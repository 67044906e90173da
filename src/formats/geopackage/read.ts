import { resolve } from "node:path";
import Database from "libsql";
import type { Crs } from "../../crs/crs.js";
import { findEpsg } from "../../crs/epsg.js";
import { crsFromWkt } from "../../crs/wkt.js";
import { Failure } from "../../failure.js";
import { type Field, GEOMETRY_TYPES } from "../../geometry/features.js";
import { FeatureBuilder } from "../feature-builder.js";
import { GeometryFault, geometryFailure } from "../geometry-fault.js";
import { type LayerReader, recipeFrom, type Shapes, type StoredFeatures, type VectorFile } from "../layer-reader.js";
import { identifier, literal } from "../sqlite/sql.js";
import { fieldOfColumn } from "./columns.js";
import { readGeometry } from "./read-geometry.js";

type Listing = [table: string, geometryColumn: string, srsId: number, type: string];
type Query = <Row extends unknown[]>(sql: string, exact?: boolean) => Iterable<Row>;

/** libsql fetches a hundred rows at a time and copies each value twice, so larger geometries are read apart, in pieces. */
const LARGE_BLOB = 1 << 20;
const PIECE = 1 << 25;

/** The file must exist, or SQLite would create it. */
export function openGeoPackage(path: string, shapes: Shapes): VectorFile {
  // A relative path could pass for a URL.
  const database = new Database(resolve(path));
  const query: Query = function* <Row>(sql: string, exact = false) {
    try {
      yield* database.prepare(sql).raw().safeIntegers(exact).iterate() as Iterable<Row>;
    } catch (error) {
      throw new Failure(
        "input",
        `${path} is damaged, or not a GeoPackage: ${error instanceof Error ? error.message : error}.\n` +
          `Write or copy it again; "ogrinfo" shows whether other programs can read it.`,
      );
    }
  };
  try {
    const tables = query<Listing>(
      "SELECT table_name, column_name, srs_id, upper(geometry_type_name) FROM gpkg_geometry_columns ORDER BY rowid",
    );
    const layers = [...tables]
      .filter(([, , , type]) => shapes === "all" || !/POINT|LINESTRING/.test(type))
      .map((listing) => layerOf(path, query, listing, shapes));
    return { layers, rounds: false, close: () => database.close() };
  } catch (error) {
    database.close();
    throw error;
  }
}

function layerOf(
  path: string,
  query: Query,
  [name, geometryColumn, srsId, type]: Listing,
  shapes: Shapes,
): LayerReader {
  const columns = [
    ...query<[string, string, number]>(`SELECT name, type, pk FROM pragma_table_info(${literal(name)})`),
  ];
  const key = columns.find(([, type, isKey]) => isKey && /^integer$/i.test(type))?.[0];
  const table = identifier(name);
  const geometry = `${table}.${identifier(geometryColumn)}`;

  function largeBlob(fid: number, length: number): Uint8Array {
    const blob = new Uint8Array(length);
    for (let at = 0; at < length; at += PIECE) {
      const sql = `SELECT substr(${geometry}, ${at + 1}, ${PIECE}) FROM ${table} WHERE rowid = ${fid}`;
      for (const [piece] of query<[Uint8Array]>(sql)) blob.set(piece, at);
    }
    return blob;
  }

  function* batches(fields: Field[]): Generator<StoredFeatures> {
    const builder = new FeatureBuilder(fields, shapes);
    // A view has no key, and a count would read the whole table.
    const [[last]] = query<[number]>(`SELECT ${key ? "max(rowid)" : "count(*)"} FROM ${table}`);
    const isLarge = `length(${geometry}) > ${LARGE_BLOB} AND typeof(${geometry}) = 'blob'`;
    const selected = [
      key ? "rowid" : "NULL",
      key ? `CASE WHEN ${isLarge} THEN length(${geometry}) ELSE ${geometry} END` : geometry,
      ...fields.map((field) => identifier(field.name)),
    ];
    let count = 0;
    const sql = `SELECT ${selected.join(", ")} FROM ${table}`;
    for (const row of query<[bigint | null, unknown, ...unknown[]]>(sql, true)) {
      const fid = Number(row[0] ?? ++count);
      const stored = row[1];
      try {
        if (stored instanceof Uint8Array) readGeometry(stored, builder);
        else if (key && typeof stored === "bigint" && stored > LARGE_BLOB)
          readGeometry(largeBlob(fid, Number(stored)), builder);
        else if (stored !== null) throw new GeometryFault("is not binary");
        builder.endFeature(fid, row.slice(2));
      } catch (error) {
        throw geometryFailure(error, path, `feature ${fid} in layer "${name}"`);
      }
      if (builder.full) yield builder.take(Math.max(0, fid / last));
    }
    yield builder.take(1);
  }

  async function crsOf(): Promise<Crs | undefined> {
    const [[organization, code, definition] = []] = query<[string, number, string]>(`
      SELECT organization, organization_coordsys_id, definition FROM gpkg_spatial_ref_sys
      WHERE srs_id = ${literal(srsId)}`);
    if (definition && definition !== "undefined") return crsFromWkt(definition, path);
    return code && organization?.toUpperCase() === "EPSG" ? findEpsg(code) : undefined;
  }

  function recipeOf() {
    const [[tables]] = query<[number]>(
      "SELECT count(*) FROM sqlite_master WHERE name IN ('gpkg_metadata', 'gpkg_metadata_reference')",
    );
    if (tables < 2) return undefined;
    const [[json] = []] = query<[string]>(`
      SELECT metadata FROM gpkg_metadata JOIN gpkg_metadata_reference ON md_file_id = id
      WHERE md_standard_uri = 'urn:landvec:recipe' AND reference_scope = 'table'
        AND lower(table_name) = lower(${literal(name)})`);
    if (json === undefined) return undefined;
    try {
      return recipeFrom(JSON.parse(json), path);
    } catch (error) {
      if (error instanceof SyntaxError) return recipeFrom(undefined, path);
      throw error;
    }
  }

  return {
    name,
    fields: columns
      .filter(([column]) => column !== key && column !== geometryColumn)
      .map(([column, type]) => fieldOfColumn(column, type)),
    geometry: GEOMETRY_TYPES.find((known) => known.toUpperCase() === type),
    key,
    batches,
    describe: async () => ({ crs: await crsOf(), recipe: recipeOf() }),
  };
}
