import { parseOptions } from "../pipeline/options.js";
import { vectorize as vectorizeJob } from "../pipeline/vectorize.js";
import { type Command, outcomeOf, outputOf } from "./command.js";

export const vectorize: Command = async (rasters, flags, observer) => {
  const options = parseOptions(flags);
  return outcomeOf(await vectorizeJob(rasters, outputOf(options, "<file.gpkg>"), options, observer));
};
