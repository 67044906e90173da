import { parseOptions } from "../pipeline/options.js";
import { run as runJob } from "../pipeline/run.js";
import { type Command, outcomeOf, outputOf } from "./command.js";

export const run: Command = async (rasters, flags, observer) => {
  const options = parseOptions(flags);
  const typed = { inputs: rasters, flags };
  return outcomeOf(await runJob(rasters, outputOf(options, "<folder>"), { ...options, typed }, observer));
};
