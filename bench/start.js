import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { race } from "./contenders.js";
import { figure, medianRatio, medianSeconds, table } from "./figures.js";
import { call, LANDVEC } from "./programs.js";
import { script, wholeNumber } from "./script.js";

const USAGE = `Times --help, and jobs on a map of 100 pixels, beside a Node that does nothing. --help is to take at most 3 times as long.

  node bench/start.js [--repeat 31] [--beside FOLDER]

  --beside FOLDER  compare with the landvec that is built in another checkout`;

const SAMPLE = fileURLToPath(new URL("../data/sample.tif", import.meta.url));

/** Each writes to the folder "out". */
const JOBS = [
  "--help",
  "info utm.tif",
  "run utm.tif -o out",
  "run degrees.tif -o out",
  "vectorize utm.tif -o out/map.gpkg",
  "vectorize utm.tif -o out/map.geojson",
  "vectorize utm.tif -o out/map.shp",
];

const timed =
  ([program, ...args], cwd) =>
  () => {
    rmSync(join(cwd, "out"), { recursive: true, force: true });
    const start = performance.now();
    if (spawnSync(program, args, { cwd }).status !== 0) throw new Error(`${args.join(" ")} failed.`);
    return { seconds: (performance.now() - start) / 1000 };
  };

const options = { repeat: { type: "string", default: "31" }, beside: { type: "string" } };

await script(USAGE, options, ({ repeat, beside }, _, folder) => {
  const [utm, degrees] = ["utm.tif", "degrees.tif"].map((name) => join(folder, name));
  call("gdal_translate", "-q", "-srcwin", 400, 300, 10, 10, SAMPLE, utm);
  call("gdalwarp", "-q", "-t_srs", "EPSG:4674", utm, degrees);
  const rows = JOBS.map((job) => {
    const words = job.split(" ");
    const peer = beside ? [resolve(beside, "dist/bin/main.js"), ...words] : ["-e", "0"];
    const contenders = [timed([...LANDVEC, ...words], folder), timed([process.execPath, ...peer], folder)];
    const [ours, theirs] = race(contenders, job, wholeNumber(repeat, "--repeat"));
    const milliseconds = [ours, theirs].map((rounds) => figure(1000 * medianSeconds(rounds)));
    return [job, ...milliseconds, figure(medianRatio(ours, theirs), 2, "x")];
  });
  console.log(table(["landvec", "ms", beside ? "the other, ms" : "node -e 0, ms", "ratio"], rows));
});
