import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, onTestFinished } from "vitest";
import { testFolder } from "../support/folder.js";

export const MAIN = resolve(import.meta.dirname, "../../dist/bin/main.js");
const RUN_WITH = resolve(import.meta.dirname, "run-with.js");

/**
 * Left alone, V8 spends a third of a short command's time on optimising code that is about to end.
 * Later versions of Node refuse the second flag.
 */
const NODE = [process.execPath, "--no-turbo-inlining"];
if (process.versions.node.startsWith("20.")) NODE.push("--interrupt-budget=1000000");

export const SAMPLE = resolve(import.meta.dirname, "../../data/sample.tif");

/** A working folder and a temporary folder of the test's own, with ways to run the built command there. */
export function workplace() {
  const root = testFolder();
  const [folder, temporary] = ["work", "temporary"].map((name) => join(root, name));
  for (const made of [folder, temporary]) mkdirSync(made);

  function start([program, ...args], variables = {}) {
    const env = { ...process.env, LANDVEC_DEBUG: "", TMPDIR: temporary, TEMP: temporary, ...variables };
    const child = spawn(program, args, { cwd: folder, env });
    onTestFinished(() => void child.kill("SIGKILL"));
    const printed = { stdout: "", stderr: "" };
    for (const name of Object.keys(printed)) {
      child[name].setEncoding("utf8").on("data", (text) => {
        printed[name] += text;
      });
    }
    const ended = new Promise((done, fail) => {
      child.on("error", fail).on("close", (code, signal) => {
        // Whether progress shows depends on the machine's speed.
        const messages = printed.stderr.replace(/^[\w ]+: \d+%.*\n/gm, "");
        done({ code, signal, ...printed, messages });
      });
    });
    return Object.assign(ended, { child });
  }

  return {
    folder,
    temporary,
    start,
    path: (...names) => join(folder, ...names),
    landvec: (...args) => start(command(...args)),
    /** Every file and folder in both places, with a digest of each file. */
    contents: () =>
      readdirSync(root, { recursive: true })
        .sort()
        .map((name) =>
          statSync(join(root, name)).isFile() ? `${name} ${digest(readFileSync(join(root, name)))}` : name,
        ),
  };
}

export const digest = (bytes) => createHash("sha256").update(bytes).digest("hex");

export const command = (...args) => [...NODE, MAIN, ...args];

/** `landvec run` with settings that it has no flags for; see run-with.js. */
export const runWith = (settings, raster, flags) => [...NODE, RUN_WITH, JSON.stringify({ settings, raster, flags })];

/** A failure is a short message that says each of `parts`, with no stack trace and nothing on stdout. */
export function expectFailure({ code, stdout, messages }, exitCode, ...parts) {
  for (const part of [/^landvec: /, ...parts]) expect(messages).toMatch(part);
  expect(messages).not.toMatch(/^\s+at |node:|Error\b|unexpected error/m);
  expect(messages.trimEnd().split("\n").length).toBeLessThanOrEqual(3);
  expect({ code, stdout }).toEqual({ code: exitCode, stdout: "" });
}
