import { Failure } from "../failure.js";
import { checkFile } from "../pipeline/check/check.js";
import { parseOptions } from "../pipeline/options.js";
import { VERSION } from "../pipeline/version.js";
import { checkText } from "./check-text.js";
import type { Command } from "./command.js";

export const check: Command = async (inputs, flags, observer) => {
  const options = parseOptions(flags);
  // --against takes every name after it, so it has taken a map that was named last.
  const paths = inputs.length > 0 ? inputs : (options.against?.splice(Math.max(1, options.against.length - 1)) ?? []);
  if (paths.length === 0) throw new Failure("usage", "no map was named.\nName the vector file to check.");
  const verdict = await checkFile(paths, options, observer);
  const summary = { version: 1, landvec: VERSION, command: "check", ...verdict };
  return { summary, text: checkText(verdict), warnings: verdict.warnings, ok: verdict.ok };
};
