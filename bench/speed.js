import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { conditions, landvec, peerOf, race } from "./contenders.js";
import { figure, medianRatio, medianSeconds, peakOf, table } from "./figures.js";
import { rasterOf } from "./mosaic.js";
import { works } from "./programs.js";
import { script, wholeNumber } from "./script.js";
import { stageTable } from "./stages.js";

const USAGE = `Times landvec's vectorize and run beside GDAL's polygonizer, all writing a GeoPackage.

  npm run bench -- [RASTER[:N]...] [options]

  RASTER:N           an N x N mirrored mosaic of the raster (default: the sample, with N = 6)
  --repeat <n>       rounds (default: 3)
  --threads <list>   thread counts to compare, such as 1,2 (default: all cores)
  --peer <command>   in place of gdal_polygonize.py: run as "<command> polygonize RASTER",
                     it prints {"seconds": ..., "peak_mb": ...}
  --chain            also time "<command> chain RASTER": sieve, polygonize, simplify the coverage`;

const OPTIONS = {
  repeat: { type: "string", default: "3" },
  threads: { type: "string", default: String(availableParallelism()) },
  peer: { type: "string" },
  chain: { type: "boolean" },
};

const SAMPLE = fileURLToPath(new URL("../data/sample.tif", import.meta.url));

function defaultRaster() {
  if (works("gdalinfo", "--version")) return `${SAMPLE}:6`;
  console.error("Mosaics are made with GDAL, which is not on the PATH. Timing the sample as it is.");
  return SAMPLE;
}

/** Each program with its rounds. Only ours have `threads`. */
function timeAll(raster, { peer, chain, threadCounts, repeat }, folder) {
  const ours = ["vectorize", "run"].flatMap((command) =>
    threadCounts.map((threads) => ({ name: command, threads, time: landvec(command, ["--threads", threads], folder) })),
  );
  const peers = [
    { name: "GDAL polygonize", time: peer.polygonize },
    { name: "GDAL and GEOS chain", time: chain && peer.chain },
  ].filter(({ time }) => time);
  const programs = [...ours, ...peers];
  const rounds = race(
    programs.map(({ time }) => time),
    raster,
    repeat,
  );
  return programs.map((program, i) => ({ ...program, rounds: rounds[i] }));
}

function timeTable(programs, { chain, threadCounts }) {
  const roundsOf = (name) => programs.find((program) => program.name === name)?.rounds;
  const ratioTo = (name) => (program) => figure(medianRatio(program.rounds, roundsOf(name)), 2, "x");
  const gain = ({ name, rounds, threads }) => (threads ? figure(medianRatio(roundsOf(name), rounds), 2, "x") : "-");
  const columns = [
    ["program", ({ name }) => name],
    ["threads", ({ threads }) => figure(threads)],
    ["seconds", ({ rounds }) => figure(medianSeconds(rounds), 2)],
    ["to GDAL", ratioTo("GDAL polygonize")],
    chain && ["to chain", ratioTo("GDAL and GEOS chain")],
    threadCounts.length > 1 && [`speed-up over ${threadCounts[0]}`, gain],
    ["peak MB", ({ rounds }) => figure(peakOf(rounds))],
  ].filter(Boolean);
  return table(
    columns.map(([title]) => title),
    programs.map((program) => columns.map(([, cell]) => cell(program))),
  );
}

await script(USAGE, OPTIONS, (flags, rasters, folder) => {
  if (flags.chain && !flags.peer) throw new Error("--chain needs a --peer command that runs the chain.");
  const settings = {
    peer: peerOf(flags.peer, folder),
    chain: flags.chain,
    threadCounts: flags.threads.split(",").map((count) => wholeNumber(count, "--threads")),
    repeat: wholeNumber(flags.repeat, "--repeat"),
  };
  console.log(conditions(settings.peer, settings.repeat));
  for (const argument of rasters.length > 0 ? rasters : [defaultRaster()]) {
    const { name, path } = rasterOf(argument, folder);
    const programs = timeAll(path, settings, folder);
    const { input, layers } = programs[0].rounds[0].summary;
    const size = `${figure((input.width * input.height) / 1e6, 1)} Mpx, ${figure(layers[0].polygons)} polygons`;
    console.log(`\n## ${name}: ${size}\n\n${timeTable(programs, settings)}`);
    for (const { name: command, threads, rounds } of programs.filter((program) => program.threads)) {
      const used = rounds[0].summary.options.threads;
      const title = `${command} --threads ${threads}${used === threads ? "" : ` (${used} used)`}`;
      console.log(`\n### ${title}\n\n${stageTable(rounds, availableParallelism())}`);
    }
  }
});
