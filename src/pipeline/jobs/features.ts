import type { Chunk, LayerSchema } from "../../formats/layer-format.js";
import type { Affine } from "../../geometry/affine.js";
import type { Column, Polygons } from "../../geometry/features.js";
import type { Groups } from "../../geometry/lists.js";
import { placePolygons } from "../../topology/polygons.js";
import { FORMATS, type FormatName } from "../formats.js";

/** How a layer's features are written. Plain data. */
export interface LayerStyle {
  schema: LayerSchema;
  formats: FormatName[];
  /** From pixels of the whole raster to the CRS. */
  transform: Affine;
  /** By class. */
  values: number[];
  names: string[];
  /** Square metres in the unit of the area field. */
  areaUnit: number;
}

/** By face, or by piece of one. */
export interface FaceFacts {
  id: Int32Array;
  /** 0 where there is no coarser scale. */
  parentId: Int32Array;
  klass: Int32Array;
  area: Float64Array;
}

export interface Encoded {
  /** One for each format. */
  chunks: Chunk[];
  features: number;
  vertices: number;
}

/** Encodes `polygons`, whose features are the groups of faces in `features`. Overwrites their coordinates. */
export async function encodeFeatures(
  polygons: Polygons,
  features: Groups,
  facts: FaceFacts,
  style: LayerStyle,
): Promise<Encoded> {
  const count = features.start.length - 1;
  const byName = columnsOf(features, facts, style);
  const columns = style.schema.fields.map((field) => byName[field.name]);

  placePolygons(polygons, style.transform);
  const { xy, ringStart, partStart, featureStart } = polygons;
  const chunks: Chunk[] = [];
  for (const name of count > 0 ? style.formats : []) {
    const encode = await (await FORMATS[name].load()).encoder(style.schema);
    chunks.push(encode({ xy, ringStart, partStart, featureStart, columns }));
  }
  return { chunks, features: count, vertices: polygons.xy.length / 2 };
}

function columnsOf({ start, items }: Groups, facts: FaceFacts, style: LayerStyle): Record<string, Column> {
  const count = start.length - 1;
  const [value, area, id, parentId] = Array.from({ length: 4 }, () => new Float64Array(count));
  const codes = new Int32Array(count);
  const values = Float64Array.from(style.values);
  const columns = {
    class: value,
    name: { codes, texts: style.names },
    area_ha: area,
    area_px: area,
    id,
    parent_id: parentId,
  };
  for (let feature = 0; feature < count; feature++) {
    const face = items[start[feature]];
    id[feature] = facts.id[face];
    parentId[feature] = facts.parentId[face] || Number.NaN;
    value[feature] = values[facts.klass[face]];
    codes[feature] = facts.klass[face];
    for (let i = start[feature]; i < start[feature + 1]; i++) area[feature] += facts.area[items[i]];
    area[feature] /= style.areaUnit;
  }
  return columns;
}
