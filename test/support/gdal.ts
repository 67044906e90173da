import { execFileSync, spawnSync } from "node:child_process";

// Debian installs GDAL's bindings for the system's Python, which need not be the first on the PATH.
const interpreter = ["/usr/bin/python3", "python3"].find(
  (candidate) => spawnSync(candidate, ["-c", "import numpy; from osgeo import gdal"]).status === 0,
);

/** Always true in CI, where a missing GDAL must fail the tests and not skip them. */
export const hasGdal = Boolean(interpreter || process.env.CI);

/** Runs a program and returns what it printed. */
export const tool = (name, ...args) => execFileSync(name, args.map(String), { encoding: "utf8", maxBuffer: 1 << 30 });

/** Runs Python with GDAL's bindings, and returns what it printed. */
export const python = (...args) => tool(interpreter ?? "python3", ...args);

export const hasSklearn = Boolean(
  process.env.CI ||
    (interpreter &&
      spawnSync(interpreter, ["-c", "import importlib.util as u; assert u.find_spec('sklearn')"]).status === 0),
);
