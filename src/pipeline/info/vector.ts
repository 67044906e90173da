import { readLayers } from "../../formats/read-layers.js";
import type { VectorLayer } from "../../formats/vector-layer.js";
import type { LayerInfo, VectorInfo } from "../../report/info.js";
import type { Options } from "../options.js";
import { crsInfo, extentOf } from "./place.js";

export async function vectorInfo(path: string, { layer }: Options): Promise<VectorInfo> {
  const { layers, warnings } = await readLayers(path, { layer });
  return { kind: "vector", path, layers: layers.map(layerInfo), warnings };
}

function layerInfo({ name, geometry, crs, fields, features: { xy, featureStart } }: VectorLayer): LayerInfo {
  return {
    name,
    geometry,
    crs: crsInfo(crs),
    extent: extentOf(xy),
    features: featureStart.length - 1,
    without_geometry: featureStart.reduce((count, start, i) => count + Number(start === featureStart[i + 1]), 0),
    vertices: xy.length / 2,
    fields: fields.map(({ name, type }) => ({ name, type })),
  };
}
