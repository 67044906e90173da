// From a map of classes to its layers at each scale. `run` does this once, and `change` once for each interval.
import { squareMetres } from "../crs/units.js";
import { Failure } from "../failure.js";
import type { Classes } from "../legend/classes.js";
import { tilingOf } from "../raster/tiling.js";
import type { LayerFigures } from "../report/figures.js";
import type { Method } from "../simplify/brief.js";
import { FORMATS, type FormatName } from "./formats.js";
import type { Job } from "./job.js";
import { type Wishes, wishesOf, wishesSummary } from "./layer-style.js";
import { makeLayer, type Onlooker, vertexLimit } from "./layers.js";
import type { Options } from "./options.js";
import type { Outputs } from "./outputs.js";
import { type Level, levelsOf } from "./quantities.js";
import { preserveOf } from "./simplify/orders.js";
import { type MergedMap, mergeMap } from "./steps/merge.js";
import type { Plan } from "./steps/plan.js";
import { rasterFiles, writeRaster } from "./steps/raster-out.js";
import { type ClassMap, defaultTileSize } from "./steps/read.js";
import { type Zones, zonesOf, zonesSummary } from "./zones.js";

const RUNS_PER_SECOND = 600e3;

/** The options for generalising and writing, with every default filled in. */
export interface Orders {
  /** The name of a file that holds all layers, less its extension. */
  stem: string;
  levels: Level[];
  tileSize: number;
  formats: FormatName[];
  rasterOut: boolean;
  wishes: Wishes;
  zones: Zones | undefined;
  /** What the plans of all layers share. */
  shared: Omit<Plan, "layer" | "scale" | "tolerance" | "minArea" | "classMinArea">;
}

/** Refuses, before any pixel is read, what cannot be done. */
export async function ordersOf(stem: string, options: Options, hasFolder: boolean, job: Job): Promise<Orders> {
  const { format: fileFormats = hasFolder ? ["gpkg"] : [], maxVertices, rasterOut = false } = options;
  const { connectivity = 4, keepOutline = false, fillNodata = false } = options;
  const method = methodOf(options);
  const preserve = preserveOf([method], options.preserve, "class");
  const formats: FormatName[] = options.postgis ? [...fileFormats, "postgis"] : fileFormats;
  const { pixel } = job.input.ground;
  const levels = levelsOf(options, pixel);
  const tileSize =
    options.tileSize ?? defaultTileSize(Math.max(...levels.map((level) => level.tolerance)) / pixel.length);
  const zones = await zonesOf(options, job);
  const wishes = { ...(await wishesOf(options, formats, job)), splitBy: zones?.split ? zones : undefined };
  const points = options.points ? await controlPointsOf(options.points, tileSize, job) : undefined;
  const limit = vertexLimit(formats, maxVertices);
  const shared = { method, points, preserve, connectivity, keepOutline, fillNodata, vertexLimit: limit };
  return { stem, levels, tileSize, formats, rasterOut, wishes, zones, shared };
}

/** The layers of the map called `name`, finest first. */
export function layerNames(name: string, { levels }: Orders): string[] {
  return levels.map(({ label }) => `${name}_${label}`);
}

/** The files that these layers go to. */
export function layerFiles(layers: string[], { stem, formats, rasterOut }: Orders): string[] {
  const names = layers.flatMap((layer) => [
    ...formats.filter((format) => format !== "postgis").map((format) => fileName(format, stem, layer)),
    ...(rasterOut ? rasterFiles(layer) : []),
  ]);
  return [...new Set(names)];
}

/** Writes the map called `name` at each scale. */
export async function generalise(
  map: ClassMap,
  name: string,
  orders: Orders,
  outputs: Outputs,
  job: Job,
  look?: Onlooker,
): Promise<LayerFigures[]> {
  const { workshop } = job;
  const { stem, formats, wishes } = orders;
  const plans = plansOf(map.classes, name, orders, job);
  if (map.pixels.length > 1) await workshop.expect((plans.length * map.runs) / RUNS_PER_SECOND);

  // All scales are merged first, because a polygon is written with its parent's id.
  const merged: MergedMap[] = [];
  for (const plan of plans) merged.push(await mergeMap(map, plan, merged.at(-1), workshop));

  const figures: LayerFigures[] = [];
  for (const [i, plan] of plans.entries()) {
    const layer = { map, plan, merged: merged[i], coarser: merged[i + 1] };
    const files = formats.map((format) => ({ format, name: fileName(format, stem, plan.layer) }));
    figures.push(await makeLayer(layer, { outputs, files, nested: plans.length > 1, wishes, look }, job));
    if (orders.rasterOut) await writeRaster(plan.layer, { ...map, pixels: merged[i].pixels }, outputs, job);
  }
  for (const pixels of new Set(merged.map((each) => each.pixels))) {
    if (pixels !== map.pixels) for (const { kept } of pixels) workshop.store.release(kept);
  }
  return figures;
}

/** For summary.json. */
export function ordersSummary(orders: Orders, options: Options): Record<string, unknown> {
  const { shared } = orders;
  return {
    scale: orders.levels.map((level) => level.scale),
    method: shared.method,
    points: options.points ?? null,
    preserve: shared.preserve,
    connectivity: shared.connectivity,
    keep_outline: shared.keepOutline,
    fill_nodata: shared.fillNodata,
    format: orders.formats,
    ...wishesSummary(orders.wishes),
    ...zonesSummary(orders.zones, options),
    raster_out: orders.rasterOut,
    csv_dialect: options.csvDialect ?? "comma",
    max_vertices: shared.vertexLimit,
    tile_size: orders.tileSize,
  };
}

function plansOf({ list }: Classes, name: string, orders: Orders, { input }: Job): Plan[] {
  const layers = layerNames(name, orders);
  return orders.levels.map(({ scale, tolerance, minArea }, i) => {
    const classMinArea = list.map((klass) =>
      klass.minArea ? squareMetres(klass.minArea, input.ground.pixel) : minArea,
    );
    return { ...orders.shared, layer: layers[i], scale, tolerance, minArea, classMinArea };
  });
}

export function methodOf({ method: [first, ...more] = [] }: Options): Method {
  if (more.length > 0 || first?.layer)
    throw new Failure("usage", "a raster is simplified by one method.\nGive --method one name.");
  return first?.method ?? "equal-area";
}

async function controlPointsOf(path: string, tileSize: number, { input, warnings }: Job): Promise<Plan["points"]> {
  const { pointsByTile, readControlPoints, strayPointsWarning } = await import("./control-points.js");
  const xy = await readControlPoints(path, input.description.crs, warnings);
  const points = pointsByTile(xy, input.transform, tilingOf(input.raster.width, input.raster.height, tileSize));
  if (points.size === 0) warnings.push(strayPointsWarning(path));
  return points;
}

function fileName(format: FormatName, stem: string, layer: string): string {
  const { holdsLayers, filePerScale, extensions } = FORMATS[format];
  return (holdsLayers && !filePerScale ? stem : layer) + (extensions[0] ?? "");
}
