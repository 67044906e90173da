import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { conditions, race } from "./contenders.js";
import { figure, median, medianRatio, medianSeconds, peakOf, table } from "./figures.js";
import { rasterOf } from "./mosaic.js";
import { call, LANDVEC, measure, works } from "./programs.js";
import { script, wholeNumber } from "./script.js";

const USAGE = `Times landvec change --tables-only beside GDAL with numpy.bincount, and checks that both count the same.

  node bench/change.js EARLIER LATER [options]    two dates, with classes from 0 to 254
  node bench/change.js BANDS [options]            a file with a band for each date

  --copies <list>   for two dates: also N x N mirrored mosaics of them, such as 2,4, to show how memory grows
  --threads <n>     default: all cores
  --repeat <n>      rounds (default: 5)`;

const OPTIONS = { copies: { type: "string" }, threads: { type: "string" }, repeat: { type: "string", default: "5" } };

/** It reads each file once, in slabs of so many pixels. Small slabs are quicker than whole rasters, as most scripts read. */
const peerScript = (pixels) => `
import json, sys, numpy as np
from osgeo import gdal
files = [gdal.Open(path) for path in sys.argv[1:]]
bands = [file.GetRasterBand(i + 1) for file in files for i in range(file.RasterCount if len(files) == 1 else 1)]
ends = [(i, i + 1) for i in range(len(bands) - 1)] + ([(0, len(bands) - 1)] if len(bands) > 2 else [])
counts = np.zeros((len(ends), 65536), "int64")
width, height, block = bands[0].XSize, bands[0].YSize, bands[0].GetBlockSize()[1]
rows = block * max(1, ${pixels} // (width * block))
for y in range(0, height, rows):
    dates = [band.ReadAsArray(0, y, width, min(rows, height - y)).astype("uint8", copy=False).ravel() for band in bands]
    for count, (a, b) in zip(counts, ends):
        count += np.bincount(dates[a].astype("uint16") << 8 | dates[b], minlength=65536)
counts = counts.reshape(-1, 256, 256)
for count, (a, b) in zip(counts, ends):
    for side, band in (count, bands[a]), (count.T, bands[b]):
        if band.GetNoDataValue() is not None: side[int(band.GetNoDataValue()) & 255] = 0
print(json.dumps([[int(a), int(b), int(counts[i, a, b])] for i, a, b in zip(*counts.nonzero())]))`;

const counting = (flags, folder) => (rasters) => {
  const output = mkdtempSync(join(folder, "output-"));
  try {
    const cost = measure(
      [...LANDVEC, "change", ...rasters, "-o", output, "--tables-only", "--quiet", ...flags],
      folder,
    );
    const rows = readFileSync(join(output, "transitions.csv"), "utf8").trim().split("\n").slice(1);
    const cells = rows.map((row) => row.split(",")).map((row) => [row[2], row[3], row.at(-2)].map(Number));
    return { ...cost, counts: JSON.stringify(cells.filter(([, , pixels]) => pixels > 0)) };
  } finally {
    rmSync(output, { recursive: true });
  }
};

await script(USAGE, OPTIONS, (flags, given, folder) => {
  if (given.length !== 2 && (given.length !== 1 || flags.copies)) throw new Error("Name two rasters, or one of bands.");
  const python = ["/usr/bin/python3", "python3"].find((name) => works(name, "-c", "import numpy, osgeo.gdal"));
  if (!python) throw new Error("No Python with GDAL and NumPy was found.");
  const repeat = wholeNumber(flags.repeat, "--repeat");
  const threads = flags.threads ? ["--threads", flags.threads] : [];
  const peer = (pixels) => (rasters) => {
    const { printed, ...cost } = measure([python, "-c", peerScript(pixels), ...rasters], folder);
    return { ...cost, counts: JSON.stringify(JSON.parse(printed)) };
  };
  const contenders = {
    "NumPy, whole rasters": peer(2 ** 40),
    "NumPy, in slabs": peer(2 ** 18),
    "landvec, with --no-report": counting([...threads, "--no-report"], folder),
    "landvec, with its report": counting(threads, folder),
  };
  const version = call(python, "-c", "from osgeo import gdal; print(gdal.__version__)").trim();
  console.log(conditions({ name: `GDAL ${version} with numpy.bincount` }, repeat));
  for (const suffix of ["", ...(flags.copies?.split(",").map((count) => `:${count}`) ?? [])]) {
    const rasters = given.map((path) => rasterOf(path + suffix, folder));
    const results = race(
      Object.values(contenders),
      rasters.map(({ path }) => path),
      repeat,
    );
    if (new Set(results.flat().map(({ counts }) => counts)).size > 1) throw new Error("The counts differ.");
    const rows = results.map((rounds, i) => [
      Object.keys(contenders)[i],
      figure(medianSeconds(rounds), 2),
      ...[0, 1].map((peer) => figure(medianRatio(rounds, results[peer]), 2, "x")),
      figure(median(rounds.map(({ cpu_seconds }) => cpu_seconds)), 2),
      figure(peakOf(rounds)),
    ]);
    const header = ["program", "seconds", "to whole", "to slabs", "CPU seconds", "peak MB"];
    console.log(`\n## ${rasters.map(({ name }) => name).join(" to ")}\n\n${table(header, rows)}`);
  }
});
