import { parseBy } from "../pipeline/option-kinds.js";
import { buffer as bufferFile } from "../pipeline/overlay/buffer.js";
import { BUFFER_OPTIONS } from "../pipeline/overlay/options.js";
import { bufferText } from "../report/overlaid.js";
import { type Command, outputOf } from "./command.js";

export const buffer: Command = async (inputs, flags, observer) => {
  const options = parseBy(BUFFER_OPTIONS, flags);
  const summary = await bufferFile(inputs, outputOf(options, "<file>"), options, observer);
  return { summary, warnings: summary.warnings, ok: true, text: bufferText(summary) };
};
