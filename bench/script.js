// What every benchmark script does first and last.

import { mkdtempSync, rmSync } from "node:fs";
import { constants, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";

/** Calls `work` with the parsed flags, the other arguments, and a folder that is removed afterwards. */
export async function script(usage, options, work) {
  const folder = mkdtempSync(join(tmpdir(), "landvec-bench-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  process.on("SIGINT", () => process.exit(128 + constants.signals.SIGINT));
  try {
    const { values, positionals } = parseArgs({
      options: { ...options, help: { type: "boolean" } },
      allowPositionals: true,
    });
    if (values.help) console.log(usage);
    else await work(values, positionals, folder);
  } catch (error) {
    console.error(`bench: ${error.message}\nAdd --help to see the usage.`);
    process.exitCode = 1;
  }
}

export function wholeNumber(text, what) {
  if (!/^[1-9]\d*$/.test(text)) throw new Error(`${what} must be a whole number above 0, not "${text}".`);
  return Number(text);
}
