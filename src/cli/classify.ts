import { classify as classifyImage } from "../pipeline/classify/classify.js";
import { CLASSIFY_OPTIONS } from "../pipeline/classify/options.js";
import { parseBy } from "../pipeline/option-kinds.js";
import { classifiedText } from "../report/classified.js";
import { type Command, required } from "./command.js";

export const classify: Command = async (images, flags, observer) => {
  const options = parseBy(CLASSIFY_OPTIONS, flags);
  const summary = await classifyImage(images, required(options.output, "<classes.tif>"), options, observer);
  return { summary, warnings: summary.warnings, ok: true, text: classifiedText(summary) };
};
