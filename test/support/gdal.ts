import { execFileSync, spawn, spawnSync } from "node:child_process";
import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { hasProgram } from "./programs.js";

// Debian installs GDAL's bindings for the system's Python, which need not be the first on the PATH.
const interpreter = ["/usr/bin/python3", "python3"].find(
  (candidate) => spawnSync(candidate, ["-c", "import numpy; from osgeo import gdal"]).status === 0,
);

/** GDAL's programs and its bindings. Always true in CI, where a missing GDAL must fail the tests and not skip them. */
export const hasGdal = Boolean(process.env.CI) || (interpreter !== undefined && hasProgram("ogr2ogr"));

/** Runs a program and returns what it printed. */
export const tool = (name, ...args) => execFileSync(name, args.map(String), { encoding: "utf8", maxBuffer: 1 << 30 });

/** Starts python-forks.py, and returns a way to ask it. The pipes are named ones, which Node can read synchronously. */
function startForks() {
  const folder = mkdtempSync(join(tmpdir(), "landvec-test-"));
  const pipes = ["requests", "replies"].map((name) => join(folder, name));
  tool("mkfifo", ...pipes);
  const [[requests, stdin], [stdout, replies]] = pipes.map((pipe) => [openSync(pipe, "r+"), openSync(pipe, "r")]);
  rmSync(folder, { recursive: true });
  const script = join(import.meta.dirname, "python-forks.py");
  spawn(interpreter, [script], { stdio: [stdin, stdout, "ignore"] }).unref();
  for (const theirs of [stdin, stdout]) closeSync(theirs);
  const chunk = Buffer.alloc(2 ** 16);
  return (request) => {
    writeFileSync(requests, `${JSON.stringify(request)}\n`);
    const parts = [];
    while (!parts.at(-1)?.endsWith("\n")) {
      const length = readSync(replies, chunk);
      if (length === 0) throw new Error(`${script} has stopped.`);
      parts.push(chunk.toString("ascii", 0, length));
    }
    return JSON.parse(parts.join(""));
  };
}

let askForks = null;

/**
 * Runs a file, "-m" and a module, or "-c" and a script, in Python with GDAL's bindings, and returns what it printed.
 * Loading GDAL takes longer than most scripts, so each is run in a fork of a Python that has done so.
 */
export function python(...args) {
  if (!interpreter || process.platform !== "linux") return tool(interpreter ?? "python3", ...args);
  askForks ??= startForks();
  const { status, stdout, stderr } = askForks({ args: args.map(String), cwd: process.cwd(), env: process.env });
  if (status !== 0) throw new Error(`Python failed: ${args.join(" ")}\n${stderr}`);
  process.stderr.write(stderr);
  return stdout;
}

/** Whether the Python that has GDAL's bindings has this package too. Always true in CI. */
export function hasPythonPackage(name) {
  if (process.env.CI) return true;
  const probe = `import importlib.util as u; assert u.find_spec("${name}")`;
  return Boolean(interpreter) && spawnSync(interpreter, ["-c", probe]).status === 0;
}
