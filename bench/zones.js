import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { conditions, race } from "./contenders.js";
import { figure, medianRatio, medianSeconds, peakOf, table } from "./figures.js";
import { describe } from "./geotiff.js";
import { rasterOf } from "./mosaic.js";
import { LANDVEC, measure } from "./programs.js";
import { script, wholeNumber } from "./script.js";

const USAGE = `Times landvec's run with --zones and with --split-by-zone, beside a run with neither.
The zones are synthetic: a grid of cells with wavy borders that covers the raster.

  node bench/zones.js RASTER[:N]... [options]

  RASTER:N           an N x N mirrored mosaic of the raster
  --counts <list>    about how many zones (default: 50,5570,100000)
  --threads <n>      default: all cores
  --repeat <n>       rounds (default: 3)`;

const OPTIONS = {
  counts: { type: "string", default: "50,5570,100000" },
  threads: { type: "string" },
  repeat: { type: "string", default: "3" },
};

/** In pixels, between a border's vertices. */
const SPACING = 12;

/** The file has no CRS of its own, so the raster's is written beside it. */
function writeZones(raster, count, folder) {
  const { size, geoTransform: t, coordinateSystem } = describe(raster);
  const side = Math.sqrt((size[0] * size[1]) / count);
  const [columns, rows] = size.map((extent) => Math.ceil(extent / side));
  const steps = Math.ceil(side / SPACING);
  const place = (i, j) => {
    const [u, v] = [i / steps, j / steps];
    const [x, y] = [side * (u + 0.1 * Math.sin(5 * v + u)), side * (v + 0.1 * Math.sin(4 * u + v))];
    return [t[0] + x * t[1] + y * t[2], t[3] + x * t[4] + y * t[5]];
  };
  const features = Array.from({ length: columns * rows }, (_, zone) => {
    const [i, j] = [steps * (zone % columns), steps * Math.floor(zone / columns)];
    const along = (at) => Array.from({ length: steps }, (_, step) => place(...at(step)));
    const ring = [
      ...along((step) => [i, j + step]),
      ...along((step) => [i + step, j + steps]),
      ...along((step) => [i + steps, j + steps - step]),
      ...along((step) => [i + steps - step, j]),
      place(i, j),
    ];
    return {
      type: "Feature",
      properties: { name: `zone ${zone}` },
      geometry: { type: "Polygon", coordinates: [ring] },
    };
  });
  const [path, crs] = ["zones.geojson", "zones.prj"].map((name) => join(folder, name));
  writeFileSync(path, JSON.stringify({ type: "FeatureCollection", features }));
  writeFileSync(crs, coordinateSystem.wkt);
  return { flags: ["--zones", path, "--zone-crs", crs], zones: features.length, vertices: 4 * steps * features.length };
}

await script(USAGE, OPTIONS, (flags, rasters, folder) => {
  if (rasters.length === 0) throw new Error("Name a raster.");
  const repeat = wholeNumber(flags.repeat, "--repeat");
  const common = [
    "-o",
    join(folder, "out"),
    "--overwrite",
    "--quiet",
    ...(flags.threads ? ["--threads", flags.threads] : []),
  ];
  const running = (more) => (raster) => measure([...LANDVEC, "run", raster, ...common, ...more], folder);
  console.log(conditions({ name: "a run with no zones" }, repeat));
  for (const argument of rasters) {
    const { name, path } = rasterOf(argument, folder);
    const rows = flags.counts.split(",").flatMap((count) => {
      const made = writeZones(path, wholeNumber(count, "--counts"), folder);
      const results = race([[], made.flags, [...made.flags, "--split-by-zone"]].map(running), path, repeat);
      return results.map((rounds, i) => [
        figure(made.zones),
        figure(made.vertices),
        ["neither", "--zones", "--split-by-zone"][i],
        figure(medianSeconds(rounds), 2),
        figure(medianRatio(rounds, results[0]), 2, "x"),
        figure(medianSeconds(rounds.map(({ cpu_seconds }) => ({ seconds: cpu_seconds }))), 2),
        figure(peakOf(rounds)),
      ]);
    });
    const header = ["zones", "their vertices", "run with", "seconds", "to neither", "CPU seconds", "peak MB"];
    console.log(`\n## ${name}\n\n${table(header, rows)}`);
  }
});
