import { parseBy } from "../pipeline/option-kinds.js";
import { OVERLAY_OPTIONS } from "../pipeline/overlay/options.js";
import { overlay as overlayFiles } from "../pipeline/overlay/overlay.js";
import { overlayText } from "../report/overlaid.js";
import { type Command, outputOf } from "./command.js";

export const overlay: Command = async (inputs, flags, observer) => {
  const options = parseBy(OVERLAY_OPTIONS, flags);
  const summary = await overlayFiles(inputs, outputOf(options, "<file>"), options, observer);
  return { summary, warnings: summary.warnings, ok: true, text: overlayText(summary) };
};
