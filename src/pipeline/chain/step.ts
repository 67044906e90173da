// Runs or skips one step, and keeps its record.

import { existsSync, rmSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { isUrl } from "../../formats/raster/address.js";
import type { StepFigures } from "../../report/chain.js";
import type { Observer } from "../workshop.js";
import type { StepName } from "./commands.js";
import { createDigester } from "./digests.js";
import type { Value } from "./file.js";
import { type Chain, figuresOf, reasonToRun } from "./forecast.js";
import { shown } from "./paths.js";
import type { Planned } from "./plan.js";
import { type Digests, recordPathOf, writeRecord } from "./record.js";
import { type Standing, standingOf } from "./standing.js";

/** Runs one command. */
export type Perform = (
  command: StepName,
  inputs: string[],
  options: Record<string, Value>,
  observer: Observer,
) => Promise<{ summary: object; text: string; warnings: string[]; ok: boolean }>;

export async function takeStep(
  planned: Planned,
  chain: Chain,
  perform: Perform,
  observer: Observer,
): Promise<StepFigures> {
  const standing = await standingOf(planned, chain.digest);
  const { recordPath, earlier, now, intact, edited } = standing;
  const reason = reasonToRun(planned, standing, chain);
  if (!reason && earlier && recordPath) {
    for (const file of edited) {
      chain.warnings.push(`${shown(file)} was edited after it was written, and is kept. --overwrite makes it again.`);
    }
    refreshStamps(recordPath, standing);
    return {
      ...figuresOf(planned, "skipped"),
      files: [...earlier.outputs.keys()].map(shown),
      summary: earlier.summary,
    };
  }

  const owns = (file: string) => intact.has(resolve(file));
  const { task, inputs, options } = planned;
  const { summary, text, warnings, ok } = await perform(task.command, inputs, options, { ...observer, owns });
  chain.warnings.push(...warnings);
  const files = "files" in summary ? (summary.files as string[]) : [];
  if (recordPath) {
    const outputs: Digests = new Map();
    // The output is in place, so an interruption must not keep it from its record.
    const digest = createDigester({});
    for (const file of files.filter((name) => !isUrl(name)).map((name) => resolve(name))) {
      const found = await digest(file);
      if (found) outputs.set(file, found);
    }
    writeRecord(recordPath, { ...now, outputs, summary });
    removeLeftovers(planned, intact, outputs);
  }
  return { ...figuresOf(planned, ok ? "ran" : "failed", reason), files, summary, text };
}

/** So that files whose times alone have changed are not read again at each run. */
function refreshStamps(recordPath: string, { earlier, now, intact }: Standing): void {
  if (!earlier) return;
  const differs = (found: Digests, known: Digests) =>
    [...found].some(([path, { stamp }]) => known.get(path)?.stamp !== stamp);
  if (!differs(now.inputs, earlier.inputs) && !differs(intact, earlier.outputs)) return;
  try {
    writeRecord(recordPath, { ...earlier, inputs: now.inputs, outputs: new Map([...earlier.outputs, ...intact]) });
  } catch {
    // A folder that cannot be written is up to date all the same.
  }
}

/** A layer of a scale that is no longer asked for would pass for this run's. A record may name only its own folder. */
function removeLeftovers(planned: Planned, earlier: Digests, outputs: Digests): void {
  const folder = dirname(recordPathOf(planned) ?? "");
  const isRead = (file: string) => planned.reads.some(({ path }) => path === file);
  for (const file of earlier.keys()) {
    if (!outputs.has(file) && dirname(file) === folder && !isRead(file) && existsSync(file)) rmSync(file);
  }
}
