import { INIT_OPTIONS } from "../pipeline/chain/options.js";
import { init as writeStarter } from "../pipeline/chain/starter.js";
import { parseBy } from "../pipeline/option-kinds.js";
import { commandLine } from "../pipeline/report/command.js";
import type { Command } from "./command.js";

export const init: Command = async (rasters, flags, observer) => {
  const summary = await writeStarter(rasters, parseBy(INIT_OPTIONS, flags), observer);
  const next = commandLine("run", { inputs: summary.files, flags: {} });
  return {
    summary,
    warnings: summary.warnings,
    ok: true,
    text: `Wrote ${summary.files[0]}\n\nEdit it, then run\n  ${next}`,
  };
};
