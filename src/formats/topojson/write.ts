// Arcs go straight into the file. The objects wait in a spool, and follow them at the end.
import { Failure } from "../../failure.js";
import { appendFrom, type ByteFile, createByteFile, createSpool } from "../byte-file.js";
import type { LayerFormat, LayerSchema, LayerWriter } from "../layer-format.js";
import { type ArcChunk, encodeArcs } from "./arcs.js";
import { encodeGeometries, type GeometryChunk } from "./geometries.js";
import { createNumbering } from "./numbering.js";

/** TopoJSON 1.0, with an object for each layer. Its features must come with their arcs. */
export const topojson: LayerFormat = {
  encoder: async (schema) => (features) => ({
    ...encodeGeometries(features, schema),
    ...(features.sheet && encodeArcs(features.sheet, schema.lattice)),
  }),
  create,
};

async function create(path: string, scratch: () => string): Promise<LayerWriter> {
  const objects = createSpool(scratch);
  const file = createByteFile(path);
  const numbering = createNumbering();
  const schemas: LayerSchema[] = [];
  const warnings: string[] = [];
  const put = (to: ByteFile, text: string): void => to.append(Buffer.from(text));
  const addArcs = listIn(file);
  let addGeometries = listIn(objects);

  return {
    warnings,
    async begin(schema) {
      const { name, crs, measured } = schema;
      if (schemas.some((other) => other.name === name)) {
        throw new Failure("output", `TopoJSON cannot hold two layers named ${JSON.stringify(name)}. Rename one.`);
      }
      if (schemas.push(schema) === 1) put(file, `{"type":"Topology",${crsMember(crs)}${transformMember(schema)}"arcs":[`);
      if (measured) warnings.push(`${name}: TopoJSON has no M values, so they were left out.`);
      put(objects, `${schemas.length > 1 ? "," : ""}\n${JSON.stringify(name)}:{"type":"GeometryCollection","geometries":[`);
      addGeometries = listIn(objects);
    },
    async append(chunk) {
      if (chunk.sheet) addArcs(numbering.add(chunk as ArcChunk));
      addGeometries(numbering.fill(chunk as GeometryChunk));
    },
    end: async (metadata) => put(objects, metadata ? `\n],"landvec":${JSON.stringify(metadata)}}` : "\n]}"),
    async close() {
      put(file, '\n],"objects":{');
      appendFrom(file, objects);
      put(file, "}}\n");
      file.close();
      objects.discard();
    },
    abandon() {
      file.discard();
      objects.discard();
    },
  };
}

/** Appends items that each follow a comma, and leaves out the very first comma. */
function listIn(file: ByteFile): (items: Uint8Array) => void {
  let empty = true;
  return (items) => {
    file.append(items.subarray(empty ? 1 : 0));
    empty &&= items.length === 0;
  };
}

function transformMember({ lattice }: LayerSchema): string {
  return lattice ? `"transform":${JSON.stringify({ scale: lattice.step, translate: lattice.origin })},` : "";
}

/** TopoJSON has no CRS of its own. This is the member of GeoJSON 2008, which newer versions of GDAL read here too. */
function crsMember(crs: LayerSchema["crs"]): string {
  if (!crs) return "";
  const code = crs.epsg === 4326 ? "OGC:1.3:CRS84" : `EPSG::${crs.epsg}`;
  const name = crs.epsg === undefined ? crs.wkt : `urn:ogc:def:crs:${code}`;
  return `"crs":${JSON.stringify({ type: "name", properties: { name } })},`;
}
