// Reads the vector files of a check, and finds each layer's source.
import { hasDimension } from "../../check/vector/sheets.js";
import { isSameCrs, transformationOf } from "../../crs/between.js";
import type { Crs } from "../../crs/crs.js";
import { Failure } from "../../failure.js";
import { readLayers } from "../../formats/read-layers.js";
import type { VectorLayer } from "../../formats/vector-layer.js";
import type { Job } from "./job.js";

export type FileLayer = VectorLayer & { path: string };

/** Beyond this, products of coordinates overflow. */
const LARGEST = 1e100;

export async function readMap(paths: string[], job: Job, only?: string): Promise<FileLayer[]> {
  const map: FileLayer[] = [];
  for (const [i, path] of paths.entries()) {
    await job.step("reading features", i, paths.length);
    const { layers, warnings } = await readLayers(path, { layer: only });
    for (const warning of warnings) job.warnings.add(warning);
    for (const layer of layers) {
      const stray = layer.features.xy.find((value) => !(Math.abs(value) < LARGEST));
      if (stray !== undefined) {
        throw new Failure(
          "input",
          `${path} has a coordinate of ${stray} in layer "${layer.name}".\nMend or remove it.`,
        );
      }
      map.push({ ...layer, path });
    }
  }
  return map;
}

/** The source of each layer: the one of its name or, for those that have none, the one in its place in the order. */
export function sourcesOf(layers: FileLayer[], offered: FileLayer[], job: Job): FileLayer[] {
  const free = new Set(offered);
  const take = (source?: FileLayer) => (source && free.delete(source) ? source : undefined);
  const named = layers.map(({ name }) =>
    take([...free].find((each) => each.name.toLowerCase() === name.toLowerCase())),
  );
  const nameless = layers.filter((_, i) => !named[i]);
  if (nameless.length > 0 && nameless.length !== free.size) {
    const [{ path, name }] = nameless;
    throw new Failure(
      "usage",
      `${path} has a layer "${name}", and the source has none of that name (it has ${offered.map((each) => each.name).join(", ")}).\n` +
        "Name all the source's files after --against, in the order of the layers, or choose a layer with --layer.",
    );
  }
  const sources = named.map((source) => source ?? take([...free][0]) ?? offered[0]);
  for (const { path, name } of job.options.layer === undefined ? free : []) {
    job.warnings.add(`${path}: the layer "${name}" is in none of the checked files, so it is left out.`);
  }
  return sources;
}

/** The one CRS of all the layers. Those with none are taken to share it. */
export function commonCrs(layers: FileLayer[]): Crs | undefined {
  const [first, ...others] = layers.flatMap(({ path, crs }) => (crs ? [{ path, crs }] : []));
  // GeoJSON is read as WGS 84, whatever degrees it was given.
  const inDegrees = (a: Crs, b: Crs) => a.epsg === 4326 && b.kind === "geographic";
  const other = others.find(
    ({ crs }) => !(isSameCrs(crs, first.crs) || inDegrees(crs, first.crs) || inDegrees(first.crs, crs)),
  );
  if (!other) return first?.crs;
  throw new Failure(
    "input",
    `${other.path} is in ${other.crs.name} and ${first.path} in ${first.crs.name}, so their coordinates cannot be compared.\n` +
      "Check the map in the CRS of its source, before it is reprojected.",
  );
}

/** The points of a layer, in the map's CRS. */
export async function controlPoints(layer: FileLayer, crs: Crs | undefined): Promise<FileLayer> {
  const { path, features } = layer;
  if (hasDimension(features, 1) || hasDimension(features, 2)) {
    throw new Failure(
      "input",
      `${path} holds lines or polygons in layer "${layer.name}".\nGive --points a file of points.`,
    );
  }
  const transformation = layer.crs && crs && (await transformationOf(layer.crs, crs));
  if (!transformation) return layer;
  const xy = features.xy.slice();
  for (let at = 0; at < xy.length; at += 2) {
    const point = { x: xy[at], y: xy[at + 1] };
    transformation.forward(point);
    if (!Number.isFinite(point.x + point.y)) {
      const place = `${xy[at]}, ${xy[at + 1]}`;
      throw new Failure("input", `${path} has a point at ${place}, which has no place in ${crs.name}.\nCheck its CRS.`);
    }
    xy.set([point.x, point.y], at);
  }
  return { ...layer, features: { ...features, xy } };
}
