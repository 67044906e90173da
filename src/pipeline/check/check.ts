import { existsSync } from "node:fs";
import { parse } from "node:path";
import { Failure } from "../../failure.js";
import type { LayerReader } from "../../formats/layer-reader.js";
import { openVector } from "../../formats/open-vector.js";
import { isUrl, nameOf } from "../../formats/raster/address.js";
import { expandPatterns } from "../../formats/raster/patterns.js";
import { didYouMean } from "../../legend/spelling.js";
import type { Options } from "../options.js";
import { createScratch } from "../scratch.js";
import { type Job, stepper, type Watcher } from "./job.js";
import { checkLayer } from "./layer.js";
import { createShelves } from "./shelves.js";
import type { LayerVerdict } from "./verdict.js";

export interface Verdict {
  file: string;
  ok: boolean;
  layers: LayerVerdict[];
  warnings: string[];
}

/** How much is held at a time. The verdict does not depend on it. */
const LIMITS = { bandVertices: 150_000, shelfBytes: 16 << 20 };

/** Verifies the promises on the polygon layers of a file, from their coordinates alone. */
export async function checkFile(path: string, options: Options, watcher: Watcher, limits = LIMITS): Promise<Verdict> {
  const file = await openVector(path);
  const scratch = createScratch();
  const { shelf, close } = createShelves(scratch, limits.shelfBytes);
  const job: Job = {
    path,
    options,
    warnings: new Set(),
    bandVertices: limits.bandVertices,
    shelf,
    signal: watcher.signal,
    step: stepper(watcher),
  };
  try {
    // These are opened only after the layer has been read, which can take minutes.
    const rasters = await expandPatterns([options.against, options.aggregated].filter((name) => name !== undefined));
    const missing = rasters.find((name) => !isUrl(name) && !existsSync(name));
    if (missing) throw new Failure("input", `${missing} does not exist.\nCheck the path.`);
    if (options.legend) await (await import("../../formats/legend/read.js")).readLegend(options.legend);
    const checked: LayerVerdict[] = [];
    for (const reader of chooseLayers(path, file.layers, options))
      checked.push(await checkLayer(reader, file.rounds, job));
    // A layer that may hold any geometry can turn out to have no polygons.
    const layers = checked.filter(({ vertices, ok }) => vertices > 0 || !ok);
    if (layers.length === 0) throw new Failure("input", `${path} has no polygons to check.\nName a polygon map.`);
    return { file: path, ok: layers.every(({ ok }) => ok), layers, warnings: [...job.warnings] };
  } finally {
    close();
    scratch.remove();
    file.close();
  }
}

function chooseLayers(path: string, layers: LayerReader[], options: Options): LayerReader[] {
  const { layer } = options;
  const aggregated = options.aggregated && nameOf(options.aggregated);
  if (layer === undefined && (aggregated === undefined || layers.length < 2)) return layers;
  const wanted = layer ?? parse(aggregated ?? "").name;
  const chosen = layers.filter(({ name }) => name.toLowerCase() === wanted.toLowerCase());
  if (chosen.length > 0) return chosen;
  const names = layers.map(({ name }) => name);
  const cause =
    layer === undefined
      ? `has several layers, and none is named after ${aggregated}.`
      : `has no polygon layer "${layer}".${didYouMean(layer, names)}`;
  throw new Failure("usage", `${path} ${cause}\nChoose one with --layer: ${names.join(", ") || "it has none"}.`);
}
