import { statSync } from "node:fs";
import { setFlagsFromString } from "node:v8";

/** A vector file of this size is done in about a second. */
const SHORT_JOB_BYTES = 16 * 2 ** 20;

/**
 * A short job spends most of its time waiting for V8 to optimise its loops, which is sooner done without inlining.
 * The setting is the whole process's, so it is for the command line alone.
 */
export function favourShortJob(file: string): void {
  try {
    const stats = statSync(file);
    if (stats.isFile() && stats.size < SHORT_JOB_BYTES) setFlagsFromString("--no-turbo-inlining");
  } catch {
    // The command itself says what is wrong with the file.
  }
}
