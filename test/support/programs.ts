import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/** The path of a program, if it is on the PATH. */
export const findProgram = (name) =>
  (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => [join(folder, name), join(folder, `${name}.exe`)])
    .find(existsSync);

/** Always true in CI, where a missing program must fail the tests and not skip them. */
export const hasProgram = (name) => Boolean(process.env.CI || findProgram(name));
