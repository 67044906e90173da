import { Failure } from "../../failure.js";
import type { SimplifyRecipe } from "../../legend/recipe.js";
import { type SimplifyFigures, simplifySummary, simplifyWarnings } from "../../report/simplified.js";
import { cutAt, isRanked } from "../../simplify/cut.js";
import { FOREVER } from "../../simplify/ladder.js";
import { type Plane, planeOver } from "../../simplify/plane.js";
import { draftVectors, simplifyVectors } from "../../simplify/vector.js";
import type { Orders } from "../../simplify/vector-brief.js";
import { readControlPoints, strayPointsWarning } from "../control-points.js";
import type { Options } from "../options.js";
import { type Stopwatch, stopwatch } from "../stopwatch.js";
import { VERSION } from "../version.js";
import type { Observer } from "../workshop.js";
import { openLayerOutput } from "../write-layers.js";
import { classedLayer, classesOf } from "./classes.js";
import { type InputLayer, readMap } from "./inputs.js";
import { type MergedLayer, mergeLayer } from "./merge.js";
import { checkOptions, metresOf, ordersOf } from "./orders.js";

export interface SimplifyResult {
  figures: SimplifyFigures;
  warnings: string[];
  files: string[];
  summary: Record<string, unknown>;
}

interface Made extends Omit<SimplifyFigures, "layers"> {
  layers: InputLayer[];
}

const verticesOf = ({ features }: InputLayer): number => features.xy.length / 2;

/** Simplifies the layers of vector files as one map, and writes each as a layer of `file`. */
export async function simplify(
  paths: string[],
  file: string | undefined,
  options: Options,
  observer: Observer = {},
): Promise<SimplifyResult> {
  checkOptions(options);
  const output = await openLayerOutput(
    file,
    [...paths, ...(options.points ? [options.points] : [])],
    options,
    observer,
  );
  const warnings: string[] = [];
  const watch = stopwatch(observer);
  const layers = await watch.stage("read", () => readMap(paths, options, warnings));
  output.expect(layers.map(({ name }) => name));
  const before = layers.map((layer) => ({ features: layer.fids.length, vertices: verticesOf(layer) }));

  const made = options.cut ? cutMap(layers, options) : await simplifyMap(layers, options, watch, warnings);
  const { orders } = made;
  const written = await watch.stage("write", () =>
    output.write(made.layers.map((layer, i) => ({ ...layer, metadata: recipeOf(orders, i, options) }))),
  );
  const figures: SimplifyFigures = {
    ...made,
    layers: made.layers.map((layer, i) => ({
      name: layer.name,
      file: layer.file,
      before: before[i],
      after: { features: layer.fids.length, vertices: verticesOf(layer) },
      withoutGeometry: layer.features.featureStart.filter((part, at, all) => part === all[at + 1]).length,
    })),
  };
  warnings.push(...simplifyWarnings(figures), ...written.warnings);
  const { files } = written;
  const summary = {
    version: 1,
    landvec: VERSION,
    command: "simplify",
    ...simplifySummary(figures),
    warnings,
    files,
    timings: watch.timings,
  };
  return { figures, warnings, files, summary };
}

/** Takes over `layers`, so that their old coordinates can be freed. */
async function simplifyMap(
  layers: InputLayer[],
  options: Options,
  watch: Stopwatch,
  warnings: string[],
): Promise<Made> {
  const [{ crs, file }] = layers;
  const names = layers.map(({ name }) => name);
  const orders = ordersOf(
    options,
    names,
    layers.reduce((sum, layer) => sum + verticesOf(layer), 0),
  );
  const plane = await planeOver(
    layers.map(({ features }) => features.xy),
    crs,
    file,
  );
  warnings.push(...plane.ground.warnings);
  for (const layer of layers) {
    if (layer.features.m)
      warnings.push(`${layer.file}: M values are ${orders.ranked ? "replaced by ranks" : "dropped"}.`);
  }
  if (options.points) {
    orders.points = await watch.stage("points", () => readControlPoints(options.points as string, crs, warnings));
    if (!someOnPlane(orders.points, plane)) warnings.push(strayPointsWarning(options.points));
  }

  const classed = orders.minArea !== undefined || orders.preserve === "class" ? classedLayer(layers) : -1;
  const field = options.field as string;
  let merged: MergedLayer | undefined;
  if (orders.minArea !== undefined) {
    merged = await watch.stage("merge", () => mergeLayer(layers[classed], plane, field, orders.minArea as number));
    layers[classed] = merged.layer;
  }
  const values = classed < 0 ? [] : giveClasses(orders, layers, classed, field, merged);
  const made = { orders, areas: plane.ground.areas, absorbed: merged?.absorbed ?? 0, unmerged: merged?.unmerged ?? 0 };
  const remainders = (gains?: Float64Array) =>
    [...new Set([...values, ...(merged?.gains.keys() ?? [])])].map((value) => ({
      value,
      change: (merged?.gains.get(value) ?? 0) + (gains?.[values.indexOf(value)] ?? 0),
    }));
  if (orders.tolerance === 0) return { ...made, layers, largestShift: 0, contacts: 0, classes: remainders() };

  const drafted = await watch.stage("topology", () =>
    draftVectors(
      layers.map(({ features }) => features),
      plane,
      orders,
    ),
  );
  const simplified = await watch.stage("simplify", () => simplifyVectors(drafted));
  layers.forEach((layer, i) => {
    layers[i] = { ...layer, features: { ...layer.features, ...simplified.layers[i], types: layer.features.types } };
  });
  const { largestShift, classGains } = simplified;
  return { ...made, layers, largestShift, contacts: drafted.contacts.length / 2, classes: remainders(classGains) };
}

/** Tells the orders each face's class, and what merging took from it. Returns the classes' values. */
function giveClasses(orders: Orders, layers: InputLayer[], classed: number, field: string, merged?: MergedLayer) {
  const { values, klass: own } = classesOf(layers[classed], field);
  const parts = layers.map(({ features }) => features.partStart.length - 1);
  const sum = (counts: number[]): number => counts.reduce((total, count) => total + count, 0);
  const klass = new Int32Array(sum(parts)).fill(-1);
  klass.set(own, sum(parts.slice(0, classed)));
  orders.classes = { klass, owed: Float64Array.from(values, (value) => -(merged?.gains.get(value) ?? 0)) };
  return values;
}

function someOnPlane(xy: Float64Array, { transform: [west, across, , south, , down], width, height }: Plane): boolean {
  return xy.some(
    (x, i) =>
      i % 2 === 0 &&
      x >= west &&
      x <= west + width * across &&
      xy[i + 1] >= south &&
      xy[i + 1] <= south + height * down,
  );
}

function cutMap(layers: InputLayer[], options: Options): Made {
  const tolerance = metresOf(options.cut, "--cut", options) as number;
  const cut = layers.map((layer) => {
    const { features } = layer;
    if (features.m && isRanked(features, FOREVER))
      return { ...layer, features: cutAt(features, features.m, Math.min(tolerance, FOREVER / 2)) };
    if (verticesOf(layer) === 0) return layer;
    throw new Failure(
      "input",
      `${layer.file} has no ranks in its M values, so it cannot be cut.\nWrite a file with "landvec simplify --ranked" first.`,
    );
  });
  const orders: Orders = { methods: [], tolerance, preserve: "none" };
  return { layers: cut, orders, absorbed: 0, unmerged: 0, contacts: 0, classes: [] };
}

function recipeOf(orders: Orders, layer: number, options: Options): SimplifyRecipe {
  return {
    version: 1,
    command: "simplify",
    method: orders.methods[layer] ?? "cut",
    tolerance_m: orders.tolerance,
    spacing_m: orders.spacing,
    preserve: orders.preserve,
    min_area_m2: orders.minArea,
    repaired: options.repair ?? false,
    isolated: orders.isolated ?? false,
  };
}
