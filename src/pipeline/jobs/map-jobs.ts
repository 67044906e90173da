import type { PixelReader } from "../../raster/raster.js";
import type { RasterSource } from "../source.js";
import { aggregate } from "./aggregate.js";
import { type AssembleJob, assemble } from "./assemble.js";
import { type DissolveJob, dissolve } from "./dissolve.js";
import { draw, rebalance } from "./draw.js";
import { type EncodeJob, encode } from "./encode.js";
import { type ScanJob, scan } from "./scan.js";
import { survey } from "./survey.js";
import type { FormatLoader } from "./target.js";

/** The jobs that take a class raster to encoded polygons. Whoever runs them says how to read and to encode. */
export function mapJobs(load: FormatLoader) {
  return {
    scan: async (job: ScanJob, open: (source: RasterSource) => Promise<PixelReader>) =>
      scan(job, await open(job.source)),
    aggregate,
    survey,
    draw,
    rebalance,
    encode: (job: EncodeJob) => encode(job, load),
    assemble: (job: AssembleJob) => assemble(job, load),
    dissolve: (job: DissolveJob) => dissolve(job, load),
  };
}
