import { mkdtempSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { conditions, race } from "./contenders.js";
import { figure, median, medianRatio, medianSeconds, table } from "./figures.js";
import { rasterOf } from "./mosaic.js";
import { LANDVEC, measure } from "./programs.js";
import { script, wholeNumber } from "./script.js";

const USAGE = `Times what the report adds to a job, which is to be at most 10% or 1 s, whichever is more.

  node bench/report.js RASTER[:N]... [options]

  RASTER:N        an N x N mirrored mosaic of the raster
  --change        take the rasters as the dates of one change job, with and without --tables-only
  --repeat <n>    rounds (default: 5)`;

const OPTIONS = { change: { type: "boolean" }, repeat: { type: "string", default: "5" } };

/** A contender, which also gives the sizes of the report's files. */
const job = (flags, folder) => (words) => {
  const output = mkdtempSync(join(folder, "output-"));
  try {
    const cost = measure([...LANDVEC, ...words, "-o", output, "--quiet", ...flags], folder);
    const size = (name) => statSync(join(output, name), { throwIfNoEntry: false })?.size / 1e6;
    return { ...cost, page_mb: size("report.html"), workbook_mb: size("report.xlsx") };
  } finally {
    rmSync(output, { recursive: true });
  }
};

await script(USAGE, OPTIONS, (flags, given, folder) => {
  if (given.length === 0) throw new Error("Name a raster.");
  const repeat = wholeNumber(flags.repeat, "--repeat");
  const rasters = given.map((argument) => rasterOf(argument, folder));
  const paths = rasters.map(({ path }) => path);
  const jobs = flags.change
    ? [[], ["--tables-only"]].map((more) => [["change", ...more].join(" "), ["change", ...paths, ...more]])
    : rasters.map(({ name, path }) => [name, ["run", path]]);
  console.log(conditions({ name: "--no-report" }, repeat));
  const rows = jobs.map(([name, words]) => {
    const [without, reported] = race([job(["--no-report"], folder), job([], folder)], words, repeat);
    const added = median(reported.map(({ seconds }, i) => seconds - without[i].seconds));
    return [
      name,
      added <= Math.max(1, 0.1 * medianSeconds(without)) ? "yes" : "no",
      figure(medianSeconds(without), 2),
      figure(added, 2),
      figure(medianRatio(reported, without), 2, "x"),
      figure(reported[0].page_mb, 2),
      figure(reported[0].workbook_mb, 2),
    ];
  });
  const header = ["job", "within limit", "seconds without", "seconds added", "ratio", "page MB", "workbook MB"];
  console.log(`\n${table(header, rows, 2)}`);
});
