import { resolve } from "node:path";
import Database from "libsql";
import type { Crs } from "../../crs/crs.js";
import { findEpsg } from "../../crs/epsg.js";
import { crsFromWkt } from "../../crs/wkt.js";
import { Failure } from "../../failure.js";
import { type Field, GEOMETRY_TYPES } from "../../geometry/features.js";
import { FeatureBuilder } from "../feature-builder.js";
import { geometryFailure } from "../geometry-fault.js";
import { type LayerReader, recipeFrom, type Shapes, type StoredFeatures, type VectorFile } from "../layer-reader.js";
import { identifier, literal, row } from "../sqlite/sql.js";
import { guessEncoding } from "../text-decoder.js";
import { fieldOfColumn } from "./columns.js";
import { type Current, type Query, readRows } from "./read-rows.js";

type Listing = [table: string, geometryColumn: string, srsId: number, type: string];

/** The file must exist, or SQLite would create it. */
export function openGeoPackage(path: string, shapes: Shapes): VectorFile {
  // A relative path could pass for a URL.
  const database = new Database(resolve(path));
  const query: Query = function* <Row>(sql: string, exact = false) {
    try {
      yield* database.prepare(sql).raw().safeIntegers(exact).iterate() as Iterable<Row>;
    } catch (error) {
      throw damaged(path, error);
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

function damaged(path: string, error: unknown): Failure {
  const cause = error instanceof Error ? error.message : String(error);
  if (/locked|busy/.test(cause))
    return new Failure("input", `${path} is being written by another program.\nWait for it, or close it.`);
  return new Failure(
    "input",
    `${path} is damaged, or not a GeoPackage: ${cause}.\n` +
      `Write or copy it again; "ogrinfo" shows whether other programs can read it.`,
  );
}

function layerOf(path: string, query: Query, [name, listedColumn, srsId, type]: Listing, shapes: Shapes): LayerReader {
  const columns = [
    ...query<[string, string, number]>(
      `SELECT name, type, pk FROM pragma_table_xinfo(${literal(name)}) WHERE hidden != 1`,
    ),
  ];
  const keys = columns.filter(([, , isKey]) => isKey);
  const key = keys.length === 1 && /^integer$/i.test(keys[0][1]) ? keys[0][0] : undefined;
  const names = columns.map(([column]) => column);
  const geometry = names.find((column) => column.toLowerCase() === String(listedColumn).toLowerCase());
  const encoding = guessEncoding();
  const hasTables = (...tables: string[]) =>
    [...query(`SELECT 1 FROM sqlite_master WHERE name IN ${row(...tables)}`)].length === tables.length;
  const jsonColumns = hasTables("gpkg_data_columns")
    ? [
        ...query<[string]>(`
          SELECT column_name FROM gpkg_data_columns WHERE table_name = ${literal(name)} AND mime_type = 'application/json'`),
      ].flat()
    : [];

  function* batches(fields: Field[]): Generator<StoredFeatures> {
    if (geometry === undefined) throw damaged(path, `layer "${name}" or its geometry column is missing`);
    const builder = new FeatureBuilder(fields, shapes);
    // A view has no key, and a count would read the whole table.
    const [[last]] = query<[number]>(`SELECT ${key ? `max(${identifier(key)})` : "count(*)"} FROM ${identifier(name)}`);
    const table = { path, query, name, columns: names, geometry, key, decode: encoding.decode };
    const current: Current = { fid: 0, values: [] };
    try {
      for (const _ of readRows(table, fields, builder, current)) {
        if (!Number.isSafeInteger(current.fid))
          throw new Failure("limit", `${path} has feature ids beyond 2^53.\nRenumber them with "ogr2ogr -unsetFid".`);
        builder.endFeature(current.fid, current.values);
        if (builder.full) yield builder.take(Math.max(0, current.fid / last));
      }
    } catch (error) {
      const failure = geometryFailure(error, path, `feature ${current.fid} in layer "${name}"`);
      throw failure instanceof RangeError ? damaged(path, failure) : failure;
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
    if (!hasTables("gpkg_metadata", "gpkg_metadata_reference")) return undefined;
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
      .filter(([column]) => column !== key && column !== geometry)
      .map(([column, type]) =>
        jsonColumns.includes(column) ? { name: column, type: "json" } : fieldOfColumn(column, type),
      ),
    geometry: GEOMETRY_TYPES.find((known) => known.toUpperCase() === type),
    key,
    batches,
    describe: async () => ({
      crs: await crsOf(),
      recipe: recipeOf(),
      warnings: encoding.warnings(path, "convert it again from its source"),
    }),
  };
}
