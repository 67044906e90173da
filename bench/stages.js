// Where a command's time goes, and what more cores would make of it.

import { figure, median, medianSeconds, table } from "./figures.js";

const CORES = 16;

/** Amdahl's law: the serial part stays, and the rest, now spread over `used` cores, is spread over all. */
const predicted = ({ seconds, serial }, used) => serial + ((seconds - serial) * used) / CORES;

function stagesOf(rounds) {
  const of = (name, field) =>
    median(
      rounds.map(({ summary }) =>
        summary.timings.reduce((sum, timing) => sum + (timing.stage === name ? timing[field] : 0), 0),
      ),
    );
  const names = new Set(rounds[0].summary.timings.map(({ stage }) => stage));
  const stages = [...names].map((name) => {
    const seconds = of(name, "seconds");
    return { name, seconds, serial: Math.min(seconds, of(name, "serial_seconds")) };
  });
  const outside = Math.max(0, medianSeconds(rounds) - total(stages, "seconds"));
  return [...stages, { name: "start-up and exit", seconds: outside, serial: outside }];
}

const total = (stages, field) => stages.reduce((sum, stage) => sum + stage[field], 0);

/**
 * With several threads, serial work overlaps the workers' and the prediction is rough.
 * The one from a single thread is the sounder.
 */
export function stageTable(rounds, cores) {
  const used = Math.min(cores, rounds[0].summary.options.threads);
  const stages = stagesOf(rounds);
  const all = { name: "all", seconds: total(stages, "seconds"), serial: total(stages, "serial") };
  const rows = [...stages, all].map((stage) => [
    stage.name,
    figure(stage.seconds, 2),
    figure((100 * stage.serial) / stage.seconds, 0, "%"),
    figure(predicted(stage, used), 2),
    figure(stage.seconds / predicted(stage, used), 1, "x"),
  ]);
  return table(["stage", "seconds", "serial share", `seconds on ${CORES} cores`, "speed-up"], rows);
}
