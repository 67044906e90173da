import { accuracy as assessMap } from "../pipeline/accuracy/accuracy.js";
import { ACCURACY_OPTIONS } from "../pipeline/accuracy/options.js";
import { parseBy } from "../pipeline/option-kinds.js";
import { accuracyText } from "../report/accuracy/terminal.js";
import { wrote } from "../report/columns.js";
import type { Command } from "./command.js";

export const accuracy: Command = async (inputs, flags, observer) => {
  const options = { ...parseBy(ACCURACY_OPTIONS, flags), typed: { inputs, flags } };
  const { accuracy: figures, unit, files, summary, warnings } = await assessMap(inputs, options, observer);
  const written = files.length > 0 ? `\n\n${wrote(files)}` : "";
  return { summary, warnings, ok: true, text: accuracyText(figures, unit) + written };
};
