import { existsSync } from "node:fs";
import { test } from "vitest";
import { command, expectFailure, workplace } from "./landvec.js";
import { drawnMap } from "./rasters.js";

test.skipIf(!existsSync("/dev/full")).each([
  ["info MAP --json", 'exec "$@" > /dev/full', /the disk is full/],
  ["--version", 'exec "$@" > /dev/full', /the disk is full/],
  ["run --help", 'ulimit -f 1; exec "$@" > help.txt', /larger than/],
])("landvec %s fails if stdout does not take it all (%s)", async (words, script, cause) => {
  const args = words.split(" ").map((word) => (word === "MAP" ? drawnMap("12") : word));
  const ended = await workplace().start(["sh", "-c", script, "sh", ...command(...args)]);
  expectFailure(ended, 1, /cannot write to stdout/, cause);
});
