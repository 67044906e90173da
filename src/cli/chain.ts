import { Failure } from "../failure.js";
import { runChain } from "../pipeline/chain/chain.js";
import { VERSION } from "../pipeline/version.js";
import { chainText, planText } from "../report/chain.js";
import type { Command } from "./command.js";
import { perform } from "./perform.js";

export const chain: Command = async ([file, ...others], flags, observer) => {
  if (others.length > 0) {
    throw new Failure("usage", "a pipeline file names its own inputs.\nGive one pipeline file, and nothing beside it.");
  }
  const { steps, isDry, ok, warnings } = await runChain(file, flags, perform, observer);
  const summary = {
    version: 1,
    landvec: VERSION,
    command: "pipeline",
    file,
    dry_run: isDry,
    ok,
    steps: steps.map(({ text, ...step }) => step),
    warnings,
    files: steps.flatMap(({ files }) => files),
  };
  return { summary, warnings, ok, text: isDry ? planText(steps) : chainText(steps) };
};
