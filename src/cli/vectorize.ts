import { parseOptions } from "../pipeline/options.js";
import { vectorize as vectorizeJob } from "../pipeline/vectorize.js";
import { type Command, outcomeOf, outputOf } from "./command.js";

export const vectorize: Command = async ([raster], flags, observer) => {
  const options = parseOptions(flags);
  return outcomeOf(await vectorizeJob(raster, outputOf(options, "<file.gpkg>"), options, observer));
};
