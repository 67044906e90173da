import { basename, dirname } from "node:path";
import { databaseFor } from "./database.js";
import { targetsOf } from "./format-choice.js";
import { type Result, resultOf, withJob } from "./job.js";
import { wishesOf, wishesSummary } from "./layer-style.js";
import { makeLayer, vertexLimit } from "./layers.js";
import type { Options } from "./options.js";
import { mergeMap } from "./steps/merge.js";
import type { Plan } from "./steps/plan.js";
import { defaultTileSize, readClasses } from "./steps/read.js";
import type { Observer, Resources } from "./workshop.js";

const RUNS_PER_SECOND = 2e6;

/** Writes a class raster's exact pixel polygons to `file`. */
export async function vectorize(
  path: string | string[],
  file: string | undefined,
  options: Options & Resources,
  observer: Observer = {},
): Promise<Result> {
  const { tileSize = defaultTileSize(0), connectivity = 4, maxVertices } = options;
  const files = targetsOf(file, options);
  const formats = files.map((each) => each.format);

  return withJob(path, options, observer, async (job) => {
    const { input, workshop } = job;
    const wishes = await wishesOf(options, formats, job);
    const database = await databaseFor(options, { layers: ["landcover"] }, observer.signal);
    const outputs = job.stage(file && dirname(file), file ? [basename(file)] : [], database);
    const map = await workshop.stage("read", () => readClasses(input, tileSize, workshop));
    job.warnings.push(...map.classes.warnings);
    if (map.pixels.length > 1) await workshop.expect(map.runs / RUNS_PER_SECOND);

    const plan: Plan = {
      layer: "landcover",
      tolerance: 0,
      minArea: 0,
      classMinArea: map.classes.list.map(() => 0),
      method: "equal-area",
      preserve: "polygon",
      connectivity,
      keepOutline: true,
      fillNodata: false,
      vertexLimit: vertexLimit(formats, maxVertices),
    };
    const layer = { map, plan, merged: await mergeMap(map, plan, undefined, workshop), coarser: undefined };
    const figures = await makeLayer(layer, { outputs, files, nested: false, wishes }, job);
    job.warnings.push(...(await workshop.stage("finish", () => outputs.closeLayers(workshop.advance))));
    const resolved = {
      connectivity,
      format: formats,
      ...wishesSummary(wishes),
      max_vertices: plan.vertexLimit,
      tile_size: tileSize,
    };
    return resultOf(job, "vectorize", resolved, [figures], outputs.files());
  });
}
