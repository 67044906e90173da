import { squareMetres } from "../crs/units.js";
import { Failure } from "../failure.js";
import { auxXml } from "../formats/geotiff/write-names.js";
import { tilingOf } from "../raster/tiling.js";
import { areasCsv } from "../report/areas.js";
import type { LayerFigures } from "../report/figures.js";
import type { Method } from "../simplify/brief.js";
import { databaseFor } from "./database.js";
import { FORMATS, type FormatName } from "./formats.js";
import { type Job, type Result, resultOf, withJob } from "./job.js";
import { wishesOf, wishesSummary } from "./layer-style.js";
import { makeLayer, vertexLimit } from "./layers.js";
import type { Options } from "./options.js";
import { levelsOf } from "./quantities.js";
import { preserveOf } from "./simplify/orders.js";
import { type MergedMap, mergeMap } from "./steps/merge.js";
import type { Plan } from "./steps/plan.js";
import { writeRaster } from "./steps/raster-out.js";
import { defaultTileSize, readClasses } from "./steps/read.js";
import type { Observer, Resources } from "./workshop.js";

const RUNS_PER_SECOND = 600e3;

/** The main job: a class raster becomes a generalised map at each scale, with its area report, in `folder`. */
export function run(
  path: string | string[],
  folder: string | undefined,
  options: Options & Resources,
  observer: Observer = {},
): Promise<Result> {
  const { format: fileFormats = folder === undefined ? [] : ["gpkg"], maxVertices, rasterOut = false } = options;
  const { connectivity = 4, keepOutline = false, fillNodata = false } = options;
  const method = methodOf(options);
  const preserve = preserveOf([method], options.preserve, "class");
  const formats: FormatName[] = options.postgis ? [...fileFormats, "postgis"] : fileFormats;

  return withJob(path, options, observer, async (job) => {
    const { input, workshop } = job;
    const { pixel } = input.ground;
    const levels = levelsOf(options, pixel).map((level) => ({ ...level, layer: `landcover_${level.label}` }));
    const tileSize =
      options.tileSize ?? defaultTileSize(Math.max(...levels.map((level) => level.tolerance)) / pixel.length);
    const names = levels.flatMap(({ layer }) => [
      ...fileFormats.map((format) => fileName(format, layer)),
      ...(rasterOut ? [`${layer}.tif`, `${layer}.tif.aux.xml`] : []),
    ]);
    const wishes = await wishesOf(options, formats, job);
    const layers = levels.map(({ layer }) => layer);
    const database = await databaseFor(options, { layers, prefix: "landcover_" }, observer.signal);
    const outputs = job.stage(folder, [...new Set(names), "areas.csv", "summary.json"], database);

    const points = options.points ? await controlPointsOf(options.points, tileSize, job) : undefined;
    const map = await workshop.stage("read", () => readClasses(input, tileSize, workshop));
    job.warnings.push(...map.classes.warnings);
    if (map.pixels.length > 1) await workshop.expect((levels.length * map.runs) / RUNS_PER_SECOND);
    const plans = levels.map(({ layer, scale, tolerance, minArea }): Plan => {
      const classMinArea = map.classes.list.map((klass) =>
        klass.minArea ? squareMetres(klass.minArea, pixel) : minArea,
      );
      return {
        layer,
        scale,
        tolerance,
        minArea,
        classMinArea,
        method,
        points,
        preserve,
        connectivity,
        keepOutline,
        fillNodata,
        vertexLimit: vertexLimit(formats, maxVertices),
      };
    });

    // All scales are merged first, because a polygon is written with its parent's id.
    const merged: MergedMap[] = [];
    for (const plan of plans) merged.push(await mergeMap(map, plan, merged.at(-1), workshop));

    const figures: LayerFigures[] = [];
    for (const [i, plan] of plans.entries()) {
      const layer = { map, plan, merged: merged[i], coarser: merged[i + 1] };
      const files = formats.map((format) => ({ format, name: fileName(format, plan.layer) }));
      figures.push(await makeLayer(layer, { outputs, files, nested: plans.length > 1, wishes }, job));
      if (!rasterOut) continue;
      await workshop.stage(`raster ${plan.layer}`, () =>
        writeRaster(outputs.path(`${plan.layer}.tif`), layer, input, workshop),
      );
      const sidecar = auxXml(
        new Map(map.classes.list.filter(({ name }) => name).map(({ value, name }) => [value, name])),
      );
      if (sidecar) outputs.text(`${plan.layer}.tif.aux.xml`, sidecar);
    }
    job.warnings.push(...(await workshop.stage("finish", () => outputs.closeLayers(workshop.advance))));

    outputs.text("areas.csv", areasCsv(figures, job.unit, options.csvDialect));
    const summaryPath = "summary.json";
    outputs.path(summaryPath);
    const resolved = {
      scale: levels.map((level) => level.scale),
      method,
      points: options.points ?? null,
      preserve,
      connectivity,
      keep_outline: keepOutline,
      fill_nodata: fillNodata,
      format: formats,
      ...wishesSummary(wishes),
      raster_out: rasterOut,
      csv_dialect: options.csvDialect ?? "comma",
      max_vertices: plans[0].vertexLimit,
      tile_size: tileSize,
    };
    const result = resultOf(job, "run", resolved, figures, outputs.files());
    outputs.text(summaryPath, `${JSON.stringify(result.summary, null, 2)}\n`);
    return result;
  });
}

function methodOf({ method: [first, ...more] = [] }: Options): Method {
  if (more.length > 0 || first?.layer)
    throw new Failure("usage", "run simplifies by one method.\nGive --method one name.");
  return first?.method ?? "equal-area";
}

async function controlPointsOf(path: string, tileSize: number, { input, warnings }: Job): Promise<Plan["points"]> {
  const { pointsByTile, readControlPoints, strayPointsWarning } = await import("./control-points.js");
  const xy = await readControlPoints(path, input.description.crs, warnings);
  const points = pointsByTile(xy, input.transform, tilingOf(input.raster.width, input.raster.height, tileSize));
  if (points.size === 0) warnings.push(strayPointsWarning(path));
  return points;
}

function fileName(format: FormatName, layer: string): string {
  const { holdsLayers, filePerScale, extensions } = FORMATS[format];
  return (holdsLayers && !filePerScale ? "landcover" : layer) + (extensions[0] ?? "");
}
