import { resolve } from "node:path";
import Database from "libsql";
import type { Crs } from "../../crs/crs.js";
import { findEpsg } from "../../crs/epsg.js";
import { crsFromWkt } from "../../crs/wkt.js";
import { Failure } from "../../failure.js";
import type { Field } from "../../geometry/features.js";
import { FeatureBuilder } from "../feature-builder.js";
import { type LayerReader, recipeFrom, type StoredFeatures, type VectorFile } from "../layer-reader.js";
import { identifier, literal } from "../sqlite/sql.js";
import { readGeometry } from "./read-geometry.js";

type Query = <Row extends unknown[]>(sql: string) => Iterable<Row>;

/** libsql fetches a hundred rows at a time and copies each value twice, so larger geometries are read apart, in pieces. */
const LARGE_BLOB = 1 << 20;
const PIECE = 1 << 25;

/** The layers that may hold polygons. The file must exist, or SQLite would create it. */
export function openGeoPackage(path: string): VectorFile {
  // A relative path could pass for a URL.
  const database = new Database(resolve(path));
  const query: Query = function* <Row>(sql: string) {
    try {
      yield* database.prepare(sql).raw().iterate() as Iterable<Row>;
    } catch (error) {
      throw new Failure(
        "input",
        `${path} is damaged, or not a GeoPackage: ${error instanceof Error ? error.message : error}.\n` +
          `Write or copy it again; "ogrinfo" shows whether other programs can read it.`,
      );
    }
  };
  try {
    const tables = query<[string, string, number]>(`
      SELECT table_name, column_name, srs_id FROM gpkg_geometry_columns
      WHERE upper(geometry_type_name) NOT IN ('POINT', 'MULTIPOINT', 'LINESTRING', 'MULTILINESTRING') ORDER BY rowid`);
    const layers = [...tables].map(([table, column, srsId]) => layerOf(path, query, table, column, srsId));
    return { layers, rounds: false, close: () => database.close() };
  } catch (error) {
    database.close();
    throw error;
  }
}

function layerOf(path: string, query: Query, name: string, geometryColumn: string, srsId: number): LayerReader {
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
    const builder = new FeatureBuilder(fields);
    // A view has no key, and a count would read the whole table.
    const [[last]] = query<[number]>(`SELECT ${key ? "max(rowid)" : "count(*)"} FROM ${table}`);
    const isLarge = `length(${geometry}) > ${LARGE_BLOB} AND typeof(${geometry}) = 'blob'`;
    const selected = [
      key ? "rowid" : "NULL",
      key ? `CASE WHEN ${isLarge} THEN length(${geometry}) ELSE ${geometry} END` : geometry,
      ...fields.map((field) => identifier(field.name)),
    ];
    let count = 0;
    for (const row of query<[number | null, unknown, ...unknown[]]>(`SELECT ${selected.join(", ")} FROM ${table}`)) {
      const fid = row[0] ?? count++;
      const stored = row[1];
      try {
        if (stored instanceof Uint8Array) readGeometry(stored, builder);
        else if (key && typeof stored === "number" && stored > LARGE_BLOB)
          readGeometry(largeBlob(fid, stored), builder);
        else if (stored !== null) throw new RangeError("is not binary");
      } catch (error) {
        if (!(error instanceof RangeError)) throw error;
        throw new Failure(
          "input",
          `${path}: the geometry of feature ${fid} in layer "${name}" ${error.message}.\n` +
            `Convert the layer with "ogr2ogr -nlt CONVERT_TO_LINEAR".`,
        );
      }
      builder.endFeature(fid, row.slice(2));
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
      .filter(([column, type]) => column !== key && column !== geometryColumn && !/^blob/i.test(type))
      .map(([column, type]) => ({
        name: column,
        type: /int|bool/i.test(type) ? "integer" : /real|float|double/i.test(type) ? "real" : "text",
      })),
    batches,
    describe: async () => ({ crs: await crsOf(), recipe: recipeOf() }),
  };
}
