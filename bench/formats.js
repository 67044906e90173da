import { mkdtempSync, readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { conditions, race } from "./contenders.js";
import { figure, medianRatio, medianSeconds, peakOf, table } from "./figures.js";
import { rasterOf } from "./mosaic.js";
import { LANDVEC, measure } from "./programs.js";
import { script, wholeNumber } from "./script.js";

const FORMATS = ["gpkg", "geojson", "geojsonl", "topojson", "shp", "fgb", "parquet", "pmtiles"];

const USAGE = `Times landvec's vectorize and run in each output format, beside the GeoPackage.

  node bench/formats.js RASTER[:N]... [options]

  RASTER:N           an N x N mirrored mosaic of the raster
  --formats <list>   default: ${FORMATS.slice(1)}
  --postgis <url>    also time writing to this database, where it replaces the table landvec_bench
  --threads <n>      default: all cores
  --repeat <n>       rounds (default: 3)`;

const OPTIONS = {
  formats: { type: "string", default: String(FORMATS) },
  postgis: { type: "string" },
  threads: { type: "string" },
  repeat: { type: "string", default: "3" },
};

/** A contender, which also gives the size of what it wrote. */
const writing =
  (command, format, { postgis, threads }, folder) =>
  (raster) => {
    const output = mkdtempSync(join(folder, "output-"));
    const target =
      format === "postgis"
        ? ["--postgis", postgis, "--table", "landvec_bench", "--overwrite"]
        : ["-o", command === "run" ? output : join(output, `map.${format}`), "--format", format];
    try {
      const flags = [...target, "--quiet", ...(threads ? ["--threads", threads] : [])];
      const cost = measure([...LANDVEC, command, raster, ...flags], folder);
      const bytes = readdirSync(output).reduce((sum, name) => sum + statSync(join(output, name)).size, 0);
      return { ...cost, file_mb: bytes / 1e6 || Number.NaN };
    } finally {
      rmSync(output, { recursive: true });
    }
  };

await script(USAGE, OPTIONS, (flags, rasters, folder) => {
  if (rasters.length === 0) throw new Error("Name a raster.");
  const repeat = wholeNumber(flags.repeat, "--repeat");
  const formats = [...new Set(["gpkg", ...flags.formats.split(","), ...(flags.postgis ? ["postgis"] : [])])];
  console.log(conditions({ name: "the GeoPackage" }, repeat));
  for (const argument of rasters) {
    const { name, path } = rasterOf(argument, folder);
    for (const command of ["vectorize", "run"]) {
      const results = race(
        formats.map((format) => writing(command, format, flags, folder)),
        path,
        repeat,
      );
      const cpu = (rounds) => rounds.map(({ cpu_seconds }) => ({ seconds: cpu_seconds }));
      const rows = results.map((rounds, i) => [
        formats[i],
        figure(medianSeconds(rounds), 2),
        figure(medianRatio(rounds, results[0]), 2, "x"),
        figure(medianSeconds(cpu(rounds)), 2),
        figure(medianRatio(cpu(rounds), cpu(results[0])), 2, "x"),
        figure(peakOf(rounds)),
        figure(rounds[0].file_mb, 1),
      ]);
      const header = ["format", "seconds", "to GeoPackage", "CPU seconds", "to GeoPackage", "peak MB", "file MB"];
      console.log(`\n## ${name}: ${command}\n\n${table(header, rows)}`);
    }
  }
});
