// Where a raster or some layers lie in their CRS.
import { type Affine, applyAffine } from "../geometry/affine.js";
import { type Box, boxOf } from "./reach.js";

export function gridExtent({ width, height, transform }: { width: number; height: number; transform: Affine }): Box {
  const corners = Float64Array.of(0, 0, width, 0, 0, height, width, height);
  applyAffine(transform, corners);
  return boxOf(corners);
}

export function layersExtent(layers: { features: { xy: Float64Array } }[]): Box {
  return boxOf(layers.flatMap(({ features: { xy } }) => (xy.length > 0 ? boxOf(xy) : [])));
}
