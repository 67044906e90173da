import type { Column, Features, Polygons } from "../../geometry/features.js";
import type { Chunk, LayerSchema } from "../layer-format.js";
import { cutAtAntimeridian, needsCut } from "./antimeridian.js";
import { type Reprojection, reprojectionOf } from "./reproject.js";
import { addVertex, closeRing, emptyRings, type Rings, type Shape } from "./rings.js";
import { emptyText, type Text, write, writeRing } from "./text.js";

/** Every feature's line begins with the comma that parts it from the one before. */
export async function featureEncoder(schema: LayerSchema): Promise<(features: Features) => Chunk> {
  const reprojection = schema.crs && (await reprojectionOf(schema.crs, schema.precision));
  const keys = schema.fields.map(({ name }, i) => `${i > 0 ? "," : ""}${JSON.stringify(name)}:`);
  return (features) => {
    const text = emptyText();
    const rings = emptyRings();
    const values = features.columns.map(jsonValues);
    for (let feature = 0; feature + 1 < features.featureStart.length; feature++) {
      write(text, ',\n{"type":"Feature","properties":{');
      for (let field = 0; field < keys.length; field++) {
        write(text, keys[field]);
        write(text, values[field](feature));
      }
      write(text, '},"geometry":');
      writeGeometry(text, shapeOf(features, feature, rings, reprojection), schema, reprojection?.decimals);
      write(text, "}");
    }
    return { text: new Uint8Array(text.bytes.subarray(0, text.length)) };
  };
}

function jsonValues(column: Column): (feature: number) => string {
  if (column instanceof Float64Array)
    return (feature) => (Number.isFinite(column[feature]) ? `${column[feature]}` : "null");
  const texts = column.texts.map((text) => JSON.stringify(text));
  return (feature) => (column.codes[feature] < 0 ? "null" : texts[column.codes[feature]]);
}

/** Reuses `rings`. */
function shapeOf(polygons: Polygons, feature: number, rings: Rings, reprojection?: Reprojection): Shape {
  const { xy, ringStart, partStart, featureStart } = polygons;
  const addRing = reprojection?.addRing ?? copyRing;
  const parts: number[][] = [];
  rings.vertices = 0;
  rings.starts.length = 1;
  for (let part = featureStart[feature]; part < featureStart[feature + 1]; part++) {
    const added: number[] = [];
    for (let ring = partStart[part]; ring < partStart[part + 1]; ring++) {
      added.push(addRing(rings, xy, ringStart[ring], ringStart[ring + 1]));
    }
    if (added[0] >= 0) parts.push(added.filter((ring) => ring >= 0));
  }
  return reprojection && needsCut(rings, reprojection) ? cutAtAntimeridian(rings, reprojection) : { rings, parts };
}

function copyRing(rings: Rings, xy: Float64Array, from: number, to: number): number {
  for (let i = from; i < to; i++) addVertex(rings, xy[2 * i], xy[2 * i + 1]);
  return closeRing(rings);
}

function writeGeometry(text: Text, { rings, parts }: Shape, schema: LayerSchema, decimals?: number): void {
  // Pixels wholly beyond the side of a world map have no place on the globe.
  if (parts.length === 0) {
    write(text, "null");
    return;
  }
  const multiple = parts.length > 1 || schema.geometry === "MultiPolygon";
  write(text, multiple ? '{"type":"MultiPolygon","coordinates":[' : '{"type":"Polygon","coordinates":');
  for (const part of parts) {
    if (part !== parts[0]) write(text, ",");
    for (const ring of part) {
      write(text, ring === part[0] ? "[" : ",");
      writeRing(text, rings.xy, rings.starts[ring], rings.starts[ring + 1], decimals);
    }
    write(text, "]");
  }
  write(text, multiple ? "]}" : "}");
}
