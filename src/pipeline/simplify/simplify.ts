import { type SimplifyFigures, simplifySummary, simplifyWarnings } from "../../report/simplified.js";
import { pointsFile } from "../input/points.js";
import type { Options } from "../options.js";
import { stopwatch } from "../stopwatch.js";
import { VERSION } from "../version.js";
import type { Observer } from "../workshop.js";
import { openLayerOutput } from "../write-layers.js";
import { figuresOf, recipeOf } from "./account.js";
import { cutMap } from "./cut.js";
import { sizeOf } from "./input-layer.js";
import { readMap } from "./inputs.js";
import { checkOptions } from "./orders.js";
import { simplifyMap } from "./stages.js";

export interface SimplifyResult {
  figures: SimplifyFigures;
  warnings: string[];
  files: string[];
  summary: Record<string, unknown>;
}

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
  await output.expect(layers.map(({ name }) => name));
  const before = layers.map(sizeOf);

  const points = options.points ? pointsFile(options.points) : undefined;
  const made = options.cut
    ? await cutMap(layers, options)
    : await simplifyMap(layers, points, options, watch, warnings);
  const { orders } = made;
  const written = await watch.stage("write", () =>
    output.write(made.layers.map((layer, i) => ({ ...layer, metadata: recipeOf(orders, i, options) }))),
  );
  const figures = figuresOf(
    { ...made, layers: made.layers.map((layer, i) => ({ ...layer, features: written.layers[i].features })) },
    before,
  );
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
