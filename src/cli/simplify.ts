import { parseOptions } from "../pipeline/options.js";
import { simplify as simplifyFiles } from "../pipeline/simplify/simplify.js";
import { wrote } from "../report/columns.js";
import { simplifyText } from "../report/simplified.js";
import { type Command, outputOf } from "./command.js";

export const simplify: Command = async (inputs, flags, observer) => {
  const options = parseOptions(flags);
  const { figures, warnings, files, summary } = await simplifyFiles(
    inputs,
    outputOf(options, "<file>"),
    options,
    observer,
  );
  return { summary, warnings, ok: true, text: `${simplifyText(figures)}\n\n${wrote(files)}` };
};
