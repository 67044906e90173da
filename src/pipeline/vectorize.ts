import { basename, dirname, extname } from "node:path";
import { Failure } from "../failure.js";
import { FORMATS, type FormatName } from "./formats.js";
import { type Result, resultOf, withJob } from "./job.js";
import { makeLayer, vertexLimit } from "./layers.js";
import type { Options } from "./options.js";
import { mergeMap } from "./steps/merge.js";
import type { Plan } from "./steps/plan.js";
import { defaultTileSize, readClasses } from "./steps/read.js";
import type { Observer, Resources } from "./workshop.js";

const RUNS_PER_SECOND = 2e6;

/** Writes a class raster's exact pixel polygons to `file`. */
export async function vectorize(
  path: string,
  file: string,
  options: Options & Resources,
  observer: Observer = {},
): Promise<Result> {
  const { tileSize = defaultTileSize(0), connectivity = 4, maxVertices } = options;
  const format = formatOf(file, options.format);

  return withJob(path, options, observer, async (job) => {
    const { input, workshop } = job;
    const name = basename(file);
    const outputs = job.stage(dirname(file), [name]);
    const map = await workshop.stage("read", () => readClasses(input, tileSize, workshop));
    job.warnings.push(...map.classes.warnings);
    if (map.pixels.length > 1) await workshop.expect(map.runs / RUNS_PER_SECOND);

    const plan: Plan = {
      layer: "landcover",
      tolerance: 0,
      minArea: 0,
      classMinArea: map.classes.list.map(() => 0),
      preserve: "polygon",
      connectivity,
      keepOutline: true,
      fillNodata: false,
      vertexLimit: vertexLimit([format], maxVertices),
    };
    const layer = { map, plan, merged: await mergeMap(map, plan, undefined, workshop), coarser: undefined };
    const figures = await makeLayer(layer, { outputs, files: [{ format, name }], nested: false, maxVertices }, job);
    await workshop.stage("finish", outputs.closeLayers);
    const resolved = { connectivity, format: [format], max_vertices: plan.vertexLimit, tile_size: tileSize };
    return resultOf(job, "vectorize", resolved, [figures], outputs.files());
  });
}

function formatOf(file: string, asked: FormatName[] = []): FormatName {
  const names = Object.keys(FORMATS) as FormatName[];
  const implied = names.find((name) => FORMATS[name].extensions.includes(extname(file).toLowerCase()));
  if (asked.length > 1) throw new Failure("usage", "vectorize writes one file.\nGive one --format.");
  if (implied && asked[0] && asked[0] !== implied) {
    throw new Failure(
      "usage",
      `${file} is named as ${implied}, but --format asks for ${asked[0]}.\nChange one of them.`,
    );
  }
  const format = asked[0] ?? implied;
  if (format) return format;
  const endings = names.map((name) => FORMATS[name].extensions[0]).join(" or ");
  throw new Failure(
    "usage",
    `cannot tell which format ${file} should have.\nEnd its name in ${endings}, or give --format.`,
  );
}
