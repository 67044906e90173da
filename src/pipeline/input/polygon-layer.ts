import type { Crs } from "../../crs/crs.js";
import { boxOf } from "../../crs/reach.js";
import { Failure } from "../../failure.js";
import type { VectorLayer } from "../../formats/vector-layer.js";
import { type Affine, applyAffine } from "../../geometry/affine.js";
import { dimensionOf } from "../../geometry/features.js";
import { didYouMean } from "../../legend/spelling.js";
import type { Grid } from "../../raster/grid.js";

/** How an option asks for polygons: the layer wanted, and the words for its errors. */
interface Request {
  name: string;
  layer: string | undefined;
  layerFlag: string;
  wayOut: string;
}

/** A file's one layer of polygons, or the one named. Points and lines enclose nothing, so they lose their type. */
export async function readPolygonLayer(
  path: string,
  { name, layer: wanted, layerFlag, wayOut }: Request,
): Promise<VectorLayer & { warnings: string[] }> {
  const { layers, warnings } = await (await import("../../formats/read-layers.js")).readLayers(path);
  const isPolygon = (type: number) => dimensionOf(type) === 2;
  const candidates = layers.filter(({ features }) => features.types.some(isPolygon));
  if (candidates.length === 0) throw new Failure("input", `${name} has no polygons.\n${wayOut}`);
  const chosen = candidates.filter((layer) => layer.name.toLowerCase() === (wanted ?? layer.name).toLowerCase());
  if (chosen.length !== 1) {
    const names = candidates.map((layer) => layer.name);
    const cause = wanted
      ? `has no polygon layer "${wanted}".${didYouMean(wanted, names)}`
      : "has several polygon layers.";
    throw new Failure("usage", `${name} ${cause}\nChoose one with ${layerFlag}: ${names.join(", ")}.`);
  }
  const [layer] = chosen;
  const types = layer.features.types.map((type) => (isPolygon(type) ? type : 0));
  return { ...layer, features: { ...layer.features, types }, warnings };
}

/** For polygons that miss a raster: where each of the two lies. */
export function extentsText(xy: Float64Array, crs: Crs | undefined, grid: Grid & { transform: Affine }): string {
  const corners = Float64Array.of(0, 0, grid.width, 0, 0, grid.height, grid.width, grid.height);
  applyAffine(grid.transform, corners);
  const where = (points: Float64Array, system?: Crs) =>
    `${boxOf(points).map((value) => Number(value.toPrecision(9)))}${system ? ` in ${system.name}` : ""}`;
  return `it spans ${where(xy, crs)}, and the raster ${where(corners, grid.crs)}`;
}
