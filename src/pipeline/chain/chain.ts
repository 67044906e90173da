// Runs a pipeline file: all its steps are planned and vetted, then those that are out of date run in order.
import { existsSync, rmSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { Failure } from "../../failure.js";
import { isUrl } from "../../formats/raster/address.js";
import { atLine } from "../../legend/legend.js";
import type { StepFigures } from "../../report/chain.js";
import { type Flags, parseBy } from "../option-kinds.js";
import { OPTIONS } from "../options.js";
import { commandLine } from "../report/command.js";
import type { Observer } from "../workshop.js";
import { PRINTING, STEP_COMMANDS, type StepName } from "./commands.js";
import { createDigester, type Digester } from "./digests.js";
import { type PipelineFile, readPipeline, type Value } from "./file.js";
import { CHAIN_OPTIONS } from "./options.js";
import { shown } from "./paths.js";
import { type Planned, planOf } from "./plan.js";
import { type Digests, recordPathOf, writeRecord } from "./record.js";
import { type Standing, standingOf } from "./standing.js";
import { tasksOf } from "./tasks.js";
import { vetPlan } from "./vet.js";

/** Runs one command. */
export type Perform = (
  command: StepName,
  inputs: string[],
  options: Record<string, Value>,
  observer: Observer,
) => Promise<{ summary: object; text: string; warnings: string[]; ok: boolean }>;

export interface ChainResult {
  steps: StepFigures[];
  isDry: boolean;
  /** False if a check found faults. The steps after it have not run. */
  ok: boolean;
  warnings: string[];
}

interface Chain {
  file: PipelineFile;
  force: boolean;
  digest: Digester;
  warnings: string[];
}

export async function runChain(path: string, flags: Flags, perform: Perform, observer: Observer): Promise<ChainResult> {
  const { dryRun, force, dates, regions, output, ...others } = flags;
  const own = parseBy({ ...CHAIN_OPTIONS, output: OPTIONS.output }, { dryRun, force, dates, regions, output });
  const given = Object.entries(others).filter(([name, value]) => value !== undefined && !PRINTING.includes(name));
  const settings = Object.fromEntries(given.map(([name, value]) => [name, { value }]));
  const file = await readPipeline(path);
  const plan = await planOf(file, tasksOf(file, { ...own, settings }), own.output);
  await vetPlan(plan, file);

  const chain = { file, force: own.force ?? false, digest: createDigester(observer), warnings: [...file.warnings] };
  const forecast = await forecastOf(plan, chain);
  const { warnings } = chain;
  if (own.dryRun) return { steps: forecast, isDry: true, ok: true, warnings };

  const steps: StepFigures[] = [];
  for (const [i, planned] of plan.entries()) {
    const prefix = `step ${i + 1} of ${plan.length}`;
    const follower: Observer = {
      ...observer,
      progress: (progress) => observer.progress?.({ ...progress, stage: `${prefix} ${progress.stage}` }),
    };
    const step = await takeStep(planned, chain, perform, follower).catch((error: unknown) => {
      throw error instanceof Failure ? stoppedAt(error, planned, steps, file) : error;
    });
    steps.push(step);
    if (step.status === "failed") return { steps, isDry: false, ok: false, warnings };
  }
  return { steps, isDry: false, ok: true, warnings: [...new Set(warnings)] };
}

function figuresOf({ task, inputs, options }: Planned, status: StepFigures["status"], reason?: string): StepFigures {
  const { step, line, command, date, region } = task;
  const output = typeof options.output === "string" ? options.output : undefined;
  const commandText = commandLine(command, { inputs, flags: options });
  return { step, line, command, date, region, output, command_line: commandText, status, reason, files: [] };
}

function reasonToRun({ options }: Planned, { reason, edited }: Standing, { force }: Chain): string | undefined {
  if (reason) return reason;
  if (force) return "--force was given";
  return edited.length > 0 && options.overwrite === true ? `${shown(edited[0])} was edited` : undefined;
}

/** What each step will do. Refuses now a step that would later be stopped by files that are not its own. */
async function forecastOf(plan: Planned[], chain: Chain): Promise<StepFigures[]> {
  const due = new Set<Planned>();
  const steps: StepFigures[] = [];
  for (const planned of plan) {
    const standing = await standingOf(planned, chain.digest);
    const awaited = planned.reads.flatMap(({ makers }) => makers).find((maker) => due.has(maker));
    const own = reasonToRun(planned, standing, chain);
    const reason = own ?? (awaited && `if step ${awaited.task.step} changes what it reads`);
    if (reason) due.add(planned);
    if (own && planned.options.overwrite !== true) refuseLoss(planned, standing, chain.file);
    steps.push(figuresOf(planned, reason ? "planned" : "skipped", reason));
  }
  return steps;
}

function refuseLoss({ task, targets }: Planned, { edited, intact }: Standing, { path }: PipelineFile): void {
  const isFolder = STEP_COMMANDS[task.command].writes === "folder";
  const certain = isFolder ? targets.map((folder) => join(folder, "summary.json")) : targets;
  const foreign = certain.find((file) => !intact.has(file) && statSync(file, { throwIfNoEntry: false })?.isFile());
  if (!edited[0] && !foreign) return;
  const cause = edited[0] ? "was edited after this step wrote it" : "already exists, and this step did not write it";
  const message = `${shown(edited[0] ?? foreign)} ${cause}.\nAdd --overwrite to replace it, or choose another output.`;
  throw new Failure("output", atLine(path, task.settings.output?.line ?? task.line, message));
}

async function takeStep(planned: Planned, chain: Chain, perform: Perform, observer: Observer): Promise<StepFigures> {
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

function stoppedAt(
  { code, message }: Failure,
  { task }: Planned,
  done: StepFigures[],
  { path }: PipelineFile,
): Failure {
  const which = [task.command, task.region, task.date].filter(Boolean).join(" ");
  const kept = done.some(({ status, files }) => status === "ran" && files.length > 0)
    ? " The steps before it are done, and the next run skips them."
    : "";
  return new Failure(code, atLine(path, task.line, `${which}: ${message}${kept}`));
}
