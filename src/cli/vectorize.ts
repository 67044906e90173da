import { parseOptions } from "../pipeline/options.js";
import { vectorize as vectorizeJob } from "../pipeline/vectorize.js";
import { type Command, outcomeOf, required } from "./command.js";

export const vectorize: Command = async (rasters, flags, observer) => {
  const options = parseOptions(flags);
  return outcomeOf(await vectorizeJob(rasters, required(options.output, "<file.gpkg>"), options, observer));
};
