import { describeFile } from "../pipeline/info/info.js";
import { parseOptions } from "../pipeline/options.js";
import { VERSION } from "../pipeline/version.js";
import { infoText } from "../report/info-text.js";
import type { Command } from "./command.js";

export const info: Command = async (inputs, flags, observer) => {
  const found = await describeFile(inputs, parseOptions(flags), observer);
  const summary = { version: 1, landvec: VERSION, command: "info", ...found };
  return { summary, text: infoText(found), warnings: found.warnings, ok: true };
};
