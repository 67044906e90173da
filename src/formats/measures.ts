import { Failure } from "../failure.js";
import type { LayerSchema } from "./layer-format.js";

/** For a format that has no M values, and must not drop them silently. */
export function refuseMeasures({ name, measured }: LayerSchema, format: string): void {
  if (!measured) return;
  throw new Failure(
    "output",
    `layer ${name} has M values, for which ${format} has no place.\n` +
      'Write a GeoPackage, FlatGeobuf or Shapefile, or first drop them from the input with "ogr2ogr -dim XY".',
  );
}
