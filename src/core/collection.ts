// The result is parsed from the text that the commands write, so the two cannot differ.
import { crsMember } from "../formats/geojson/crs-member.js";
import type { Chunk, LayerSchema, LayerWriter } from "../formats/layer-format.js";
import type { Feature, FeatureCollection, Geometry } from "./geojson.js";

/** A writer of one layer, and the collection that it fills. */
export function collector<Shape extends Geometry | null, Properties>(): {
  writer: LayerWriter;
  collection: FeatureCollection<Shape, Properties>;
} {
  const collection: FeatureCollection<Shape, Properties> = { type: "FeatureCollection", features: [] };
  const writer: LayerWriter = {
    async begin(schema) {
      Object.assign(collection, { name: schema.name }, placeOf(schema));
    },
    async append(chunk) {
      for (const feature of featuresIn<Shape, Properties>(chunk)) collection.features.push(feature);
    },
    async end(recipe) {
      collection.landvec = asStored(recipe);
    },
    async close() {},
    abandon() {},
  };
  return { writer, collection };
}

/** Each feature's text begins with a comma. */
export function featuresIn<Shape extends Geometry | null, Properties>({ text }: Chunk): Feature<Shape, Properties>[] {
  return JSON.parse(`[${new TextDecoder().decode(text.subarray(1))}]`);
}

/** The `crs` member, where one is needed. With a precision, the encoder has taken the layer to WGS 84. */
export function placeOf({ crs, precision }: LayerSchema): Pick<FeatureCollection, "crs"> {
  const member = precision === 0 ? crsMember(crs) : undefined;
  return member ? { crs: member } : {};
}

/** Without the members that JSON leaves out. */
export function asStored(recipe: object = {}): object {
  return JSON.parse(JSON.stringify(recipe));
}
