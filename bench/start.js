import { spawnSync } from "node:child_process";
import { race } from "./contenders.js";
import { figure, medianRatio, medianSeconds, table } from "./figures.js";
import { LANDVEC } from "./programs.js";
import { script, wholeNumber } from "./script.js";

const USAGE = `Times landvec --help beside a Node that does nothing. It is to take at most 3 times as long.

  node bench/start.js [--repeat 31]`;

const timed =
  ([program, ...args]) =>
  () => {
    const start = performance.now();
    if (spawnSync(program, args).status !== 0) throw new Error(`${args.join(" ")} failed.`);
    return { seconds: (performance.now() - start) / 1000 };
  };

await script(USAGE, { repeat: { type: "string", default: "31" } }, (flags) => {
  const commands = {
    "node -e 0": [process.execPath, "-e", "0"],
    "landvec --help": [...LANDVEC, "--help"],
    "landvec run --help": [...LANDVEC, "run", "--help"],
  };
  const rounds = race(Object.values(commands).map(timed), "start", wholeNumber(flags.repeat, "--repeat"));
  const rows = Object.keys(commands).map((name, i) => [
    name,
    figure(1000 * medianSeconds(rounds[i])),
    figure(medianRatio(rounds[i], rounds[0]), 2, "x"),
  ]);
  console.log(table(["command", "ms", "ratio"], rows));
});
