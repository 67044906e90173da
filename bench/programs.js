// Runs other programs, and measures them.

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

// Where this is set, Node spends 0.1 s of every start on certificates that no benchmark needs.
const { NODE_EXTRA_CA_CERTS } = process.env;
delete process.env.NODE_EXTRA_CA_CERTS;

export const LANDVEC = [process.execPath, fileURLToPath(new URL("../dist/bin/main.js", import.meta.url))];

/** Returns what the program printed, or throws with its complaint. */
export function call(program, ...args) {
  // Behind a proxy, npm cannot do without the certificates.
  const env = /^np[mx]$/.test(program) ? { ...process.env, NODE_EXTRA_CA_CERTS } : process.env;
  const { error, status, signal, stdout, stderr } = spawnSync(program, args.map(String), {
    env,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  if (error?.code === "ENOENT") throw new Error(`${program} is not on the PATH.`);
  if (error) throw error;
  if (status !== 0)
    throw new Error(`${[program, ...args].join(" ")} ended with ${signal ?? status}:\n${stderr.trim()}`);
  return stdout;
}

export const works = (program, ...args) => spawnSync(program, args).status === 0;

const gnuTime = ["time", "gtime"].find((name) => works(name, "-f", "%M", "true"));

/** Wall time of the whole process, and its peak resident memory and CPU time, which are NaN without GNU time. */
export function measure(command, folder) {
  const report = join(folder, "peak");
  const start = performance.now();
  const printed = gnuTime ? call(gnuTime, "-o", report, "-f", "%M %U %S", ...command) : call(...command);
  const seconds = (performance.now() - start) / 1000;
  const [kilobytes, user, system] = gnuTime ? readFileSync(report, "utf8").split(" ").map(Number) : [];
  return { seconds, peak_mb: kilobytes / 1024, cpu_seconds: user + system, printed };
}
