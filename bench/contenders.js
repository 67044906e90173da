// The programs that are timed. Each is a function from a raster to its seconds and peak memory.

import { mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { join } from "node:path";
import { call, LANDVEC, measure, works } from "./programs.js";

function measureWriting(commandFor, folder) {
  const output = mkdtempSync(join(folder, "output-"));
  try {
    return measure(commandFor(output), folder);
  } finally {
    rmSync(output, { recursive: true });
  }
}

/** `vectorize` or `run`, to a GeoPackage. Also gives the command's summary. */
export const landvec = (command, flags, folder) => (raster) => {
  const target = command === "run" ? "map" : "map.gpkg";
  const { printed, ...cost } = measureWriting(
    (output) => [...LANDVEC, command, raster, "-o", join(output, target), "--json", "--quiet", ...flags],
    folder,
  );
  return { ...cost, summary: JSON.parse(printed) };
};

/** The GDAL on the PATH, or a shell command that times another. Without either, `polygonize` is missing. */
export function peerOf(command, folder) {
  if (command) {
    const task = (name) => (raster) => {
      const printed = call("sh", "-c", `${command} ${name} "$1"`, "sh", raster);
      const report = printed.match(/\{[^{}]*"seconds"[^{}]*\}/);
      if (!report) throw new Error(`${command} did not print {"seconds", "peak_mb"}.`);
      return JSON.parse(report[0]);
    };
    return { name: `\`${command}\``, polygonize: task("polygonize"), chain: task("chain") };
  }
  if (!works("gdalinfo", "--version")) return { name: "skipped, since GDAL is not on the PATH" };
  return {
    name: `gdal_polygonize.py of ${call("gdalinfo", "--version").split(",")[0]}`,
    polygonize: (raster) =>
      measureWriting(
        (output) => ["gdal_polygonize.py", "-q", raster, "-f", "GPKG", join(output, "map.gpkg"), "landcover", "class"],
        folder,
      ),
  };
}

/** Runs all in turn, `repeat` times over, so that a drift in the machine's speed falls on all alike. */
export function race(contenders, raster, repeat) {
  const results = contenders.map(() => []);
  for (let round = 1; round <= repeat; round++) {
    console.error(`${raster}: round ${round} of ${repeat}`);
    for (const [i, contender] of contenders.entries()) results[i].push(contender(raster));
  }
  return results;
}

export const conditions = (peer, repeat) =>
  `${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.versions.node}. ` +
  `Peer: ${peer.name}. Medians of ${repeat}; ratios are taken within each round.`;
