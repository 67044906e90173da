import { change as changeJob } from "../pipeline/change/change.js";
import { parseOptions } from "../pipeline/options.js";
import { changeReport } from "../report/change-terminal.js";
import { type Command, outcomeOf, outputOf } from "./command.js";

export const change: Command = async (rasters, flags, observer) => {
  const options = parseOptions(flags);
  const typed = { inputs: rasters, flags };
  const result = await changeJob(rasters, outputOf(options, "<folder>"), { ...options, typed }, observer);
  return outcomeOf(result, changeReport(result.change, result.layers, result.unit));
};
