import type { PixelReader } from "../../raster/raster.js";
import { FORMATS } from "../formats.js";
import type { RasterSource } from "../source.js";
import { classify, gather, teach, validate } from "./classify.js";
import { compare } from "./compare.js";
import { mapJobs } from "./map-jobs.js";
import { type MeasureJob, measure, rangeOf } from "./measure.js";
import type { Rectangle } from "./scan.js";
import { split } from "./split.js";
import { tallyZones } from "./zones.js";

/** Gives a job the raster that it names. Whoever runs jobs keeps it open between them. */
export type RasterOpener = (source: RasterSource) => Promise<PixelReader>;

/** Each job is a function from plain data to plain data, so it gives the same result wherever it runs. */
const JOBS = {
  ...mapJobs((format) => FORMATS[format].load()),
  measure: async (job: MeasureJob, open: RasterOpener) => measure(job, await open(job.source)),
  range: async (job: Rectangle, open: RasterOpener) => rangeOf(job, await open(job.source)),
  compare,
  split,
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
