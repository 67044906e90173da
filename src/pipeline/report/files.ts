// Jobs load this much even with --no-report.
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Flags } from "../option-kinds.js";
import type { Options } from "../options.js";

/** The page is last, so that the last line that a command prints names it. */
export const [WORKBOOK, PAGE] = ["report.xlsx", "report.html"];

/** A command's arguments and flags as they were typed, the flags by their camelCase names. */
export interface Typed {
  inputs: string[];
  flags: Flags;
}

export interface Invocation {
  /** From the command line, for the report to say how to repeat the job. */
  typed?: Typed;
}

/** The report's files, if there is to be one. If not, an earlier one would pass for this job's, which gets a warning. */
export function reportFiles(folder: string | undefined, { report = true }: Options, warnings: string[]): string[] {
  if (folder === undefined) return [];
  if (report) return [WORKBOOK, PAGE];
  const stale = [WORKBOOK, PAGE].map((name) => join(folder, name)).filter(existsSync);
  if (stale.length > 0) warnings.push(`--no-report leaves ${stale.join(" and ")}, from an earlier job, out of date.`);
  return [];
}
