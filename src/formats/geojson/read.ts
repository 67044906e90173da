import { closeSync, fstatSync, openSync } from "node:fs";
import { parse } from "node:path";
import { type Crs, DEGREE, WGS84 } from "../../crs/crs.js";
import { crsFromEpsg } from "../../crs/epsg.js";
import { Failure } from "../../failure.js";
import type { Field } from "../../geometry/features.js";
import { FeatureBuilder } from "../feature-builder.js";
import { type LayerReader, recipeFrom, type StoredFeatures, type VectorFile } from "../layer-reader.js";
import { CLOSE_LIST, CLOSE_OBJECT, JsonStream, OPEN_LIST, OPEN_OBJECT } from "./json-stream.js";

type Members = Record<string, unknown>;

/** GeoJSON declares no fields, so they are taken from this many features. */
const SAMPLED_FEATURES = 100;
const DEEPEST = 16;
/** How deep each type's coordinates nest. */
const POLYGON_DEPTHS: Members = { Polygon: 3, MultiPolygon: 4 };

/** A FeatureCollection, a Feature or a bare geometry, as one layer. Features are numbered from 0. */
export function openGeoJson(path: string): VectorFile {
  const descriptor = openSync(path, "r");
  try {
    return { layers: [layerOf(path, descriptor)], rounds: true, close: () => closeSync(descriptor) };
  } catch (error) {
    closeSync(descriptor);
    throw error;
  }
}

function layerOf(path: string, descriptor: number): LayerReader {
  const top: Members = Object.create(null);
  const types = new Map<string, Field["type"]>();
  const sampled = new FeatureBuilder([]);
  let count = 0;
  for (const properties of readFeatures(new JsonStream(path, descriptor), sampled, top)) {
    for (const [name, value] of Object.entries(properties)) {
      if (value === null || types.get(name) === "text") continue;
      const isWhole = Number.isInteger(value) && types.get(name) !== "real";
      types.set(name, typeof value !== "number" ? "text" : isWhole ? "integer" : "real");
    }
    if (++count === SAMPLED_FEATURES || sampled.full) break;
  }

  let farthest = 0;
  function* batches(fields: Field[]): Generator<StoredFeatures> {
    const { size } = fstatSync(descriptor);
    const stream = new JsonStream(path, descriptor);
    const builder = new FeatureBuilder(fields);
    const take = () => {
      const batch = builder.take(stream.offset / size);
      for (let i = 1; i < batch.xy.length; i += 2 * 64) farthest = Math.max(farthest, Math.abs(batch.xy[i]));
      return batch;
    };
    let fid = 0;
    for (const properties of readFeatures(stream, builder, top)) {
      builder.endFeature(
        fid++,
        fields.map(({ name }) => properties[name]),
      );
      if (builder.full) yield take();
    }
    yield take();
  }

  return {
    name: typeof top.name === "string" && top.name !== "" ? top.name : parse(path).name,
    fields: [...types].map(([name, type]) => ({ name, type })),
    batches,
    async describe() {
      const recipe = top.landvec === undefined ? undefined : recipeFrom(top.landvec, path);
      // A layer with no CRS is written with its coordinates as they are, though the standard has no such thing.
      const unplaced =
        top.crs === undefined && (farthest > 90 || (recipe && !recipe.command && !recipe.grid.transform));
      return { crs: unplaced ? undefined : await crsOf(top.crs, path), recipe };
    },
  };
}

/** Adds each feature's polygons to `builder` and yields its properties. The other top-level members go in `top`. */
function* readFeatures(stream: JsonStream, builder: FeatureBuilder, top: Members): Generator<Members> {
  let isCollection = false;
  for (let more = stream.enter(OPEN_OBJECT); more; more = stream.more(CLOSE_OBJECT)) {
    const key = stream.key();
    if (key !== "features") readMember(stream, builder, key, top, 0);
    else {
      isCollection = true;
      for (let next = stream.enter(OPEN_LIST); next; next = stream.more(CLOSE_LIST)) {
        yield Object(readObject(stream, builder, 1).properties);
      }
    }
  }
  if (stream.peek() >= 0) stream.fail("nothing, since the file's one object has ended");
  if (isCollection) return;
  if (top.geometry === undefined && top.coordinates === undefined && top.geometries === undefined) {
    throw new Failure("input", `${stream.path} is JSON, but has no features.\nGive a GeoJSON FeatureCollection.`);
  }
  settleGeometry(stream, builder, top, 0);
  yield Object(top.properties);
}

function readObject(stream: JsonStream, builder: FeatureBuilder, depth: number): Members {
  if (depth > DEEPEST) stream.fail("a geometry that is not nested so deeply");
  const members: Members = Object.create(null);
  const partsBefore = builder.parts;
  for (let more = stream.enter(OPEN_OBJECT); more; more = stream.more(CLOSE_OBJECT)) {
    readMember(stream, builder, stream.key(), members, depth);
  }
  settleGeometry(stream, builder, members, partsBefore);
  return members;
}

/** Geometry goes to the builder, and leaves in `members` only a trace: for coordinates, how deep they nest. */
function readMember(stream: JsonStream, builder: FeatureBuilder, key: string, members: Members, depth: number): void {
  const first = stream.peek();
  if (key === "geometry" && first === OPEN_OBJECT) members[key] = readObject(stream, builder, depth + 1);
  else if (key === "coordinates" && first === OPEN_LIST) members[key] = readCoordinates(stream, builder, 0);
  else if (key === "geometries" && first === OPEN_LIST) {
    for (let more = stream.enter(OPEN_LIST); more; more = stream.more(CLOSE_LIST)) {
      members[key] = readObject(stream, builder, depth + 1);
    }
  } else members[key] = stream.value();
}

/** The type may follow the coordinates, so all are read as polygons, and then dropped if they were not. */
function settleGeometry(stream: JsonStream, builder: FeatureBuilder, members: Members, partsBefore: number): void {
  if (members.coordinates === undefined) return;
  const depth = POLYGON_DEPTHS[String(members.type)];
  if (typeof depth !== "number" || !members.coordinates) builder.keepParts(partsBefore);
  else if (depth !== members.coordinates) {
    throw new Failure(
      "input",
      `${stream.path} has a ${members.type} whose lists nest wrongly, ending at byte ${stream.offset}.\n` +
        "Correct its type or its coordinates.",
    );
  }
}

/** Returns how deep the list nests: 1 for a position, and 0 if it holds none. */
function readCoordinates(stream: JsonStream, builder: FeatureBuilder, level: number): number {
  if (!stream.enter(OPEN_LIST)) return 0;
  if (stream.peek() !== OPEN_LIST || level === 3) {
    const x = stream.number();
    builder.addVertex(x, stream.more(CLOSE_LIST) ? stream.number() : stream.fail("a second coordinate"));
    while (stream.more(CLOSE_LIST)) stream.number();
    return 1;
  }
  let inner = 0;
  do {
    const depth = readCoordinates(stream, builder, level + 1);
    if (depth > 0 && inner > 0 && depth !== inner) stream.fail("what follows lists that nest alike");
    inner ||= depth;
  } while (stream.more(CLOSE_LIST));
  if (inner === 1) builder.endRing();
  if (inner === 2) builder.endPart();
  return inner && inner + 1;
}

/** The `crs` member of the 2008 specification, which GDAL still writes. */
async function crsOf(member: unknown, path: string): Promise<Crs> {
  const name = String(Object(Object(member).properties).name ?? "CRS84");
  const code = /CRS:?84$/i.test(name) ? 4326 : Number(/EPSG.*?(\d+)$/i.exec(name)?.[1]);
  if (code === 4326) {
    const definition = "+proj=longlat +ellps=WGS84";
    return { name: "WGS 84", epsg: code, kind: "geographic", wkt: "", unit: DEGREE, ellipsoid: WGS84, definition };
  }
  if (!Number.isNaN(code)) return crsFromEpsg(code);
  throw new Failure(
    "input",
    `${path} names a CRS with no EPSG code: ${name}.\nConvert it to a GeoPackage with "ogr2ogr".`,
  );
}
