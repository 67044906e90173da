import type { PixelReader } from "../../raster/raster.js";
import type { RasterSource } from "../source.js";
import { aggregate } from "./aggregate.js";
import { assemble } from "./assemble.js";
import { classify, gather, teach, validate } from "./classify.js";
import { compare } from "./compare.js";
import { dissolve } from "./dissolve.js";
import { draw, rebalance } from "./draw.js";
import { encode } from "./encode.js";
import { type MeasureJob, measure, rangeOf } from "./measure.js";
import { type Rectangle, type ScanJob, scan } from "./scan.js";
import { split } from "./split.js";
import { survey } from "./survey.js";
import { tallyZones } from "./zones.js";

/** Gives a job the raster that it names. Whoever runs jobs keeps it open between them. */
export type RasterOpener = (source: RasterSource) => Promise<PixelReader>;

/** Each job is a function from plain data to plain data, so it gives the same result wherever it runs. */
const JOBS = {
  scan: async (job: ScanJob, open: RasterOpener) => scan(job, await open(job.source)),
  measure: async (job: MeasureJob, open: RasterOpener) => measure(job, await open(job.source)),
  range: async (job: Rectangle, open: RasterOpener) => rangeOf(job, await open(job.source)),
  compare,
  aggregate,
  survey,
  draw,
  rebalance,
  split,
  encode,
  assemble,
  dissolve,
  tallyZones,
  gather,
  teach,
  validate,
  classify,
};

export type JobName = keyof typeof JOBS;
export type JobInput<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[0];
export type JobResult<Name extends JobName> = Awaited<ReturnType<(typeof JOBS)[Name]>>;

export const isJobName = (name: unknown): name is JobName => typeof name === "string" && Object.hasOwn(JOBS, name);

export async function runJob<Name extends JobName>(
  name: Name,
  input: JobInput<Name>,
  open: RasterOpener,
): Promise<JobResult<Name>> {
  const job = JOBS[name] as (input: JobInput<Name>, open: RasterOpener) => JobResult<Name>;
  return job(input, open);
}
