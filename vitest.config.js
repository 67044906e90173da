import { readFileSync } from "node:fs";
import { globSync } from "tinyglobby";
import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";

// The tests start thousands of programs. Each Node would read these certificates, and each NumPy start a pool of threads.
// The certificates are kept under another name for the tests that install packages.
process.env.LANDVEC_TEST_CA_CERTS ??= process.env.NODE_EXTRA_CA_CERTS ?? "";
delete process.env.NODE_EXTRA_CA_CERTS;
process.env.OPENBLAS_NUM_THREADS = "1";

const files = globSync("test/**/*.test.ts", { cwd: import.meta.dirname });
const mocking = files.filter((file) => readFileSync(new URL(file, import.meta.url), "utf8").includes("vi.mock("));

// The oracles make millions of short-lived arrays, which a small heap would collect over and over.
const execArgv = ["--min-semi-space-size=64", "--max-semi-space-size=64", "--initial-old-space-size=768"];
// Small cases of many kinds keep V8 optimising the same code again. Later versions of Node refuse the first flag.
if (process.versions.node.startsWith("20.")) {
  execArgv.push("--interrupt-budget=600000", "--max-inlined-bytecode-size-cumulative=300");
}

const LONG = /test\/(promises\/(together|tracing)|simplify\/random|(queue|classify|viewer|manual|notebooks|package)\/)/;

/** A long file that starts last leaves the other cores idle. Isolated files stay together, or workers would restart. */
class LongestFirst extends BaseSequencer {
  async sort(specifications) {
    const rank = ({ moduleId, project }) => (project.config.isolate ? 0 : LONG.test(moduleId) ? 1 : 2);
    return (await super.sort(specifications)).sort((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig({
  test: {
    testTimeout: 120_000,
    maxWorkers: "100%",
    execArgv,
    sequence: { sequencer: LongestFirst },
    unstubEnvs: true,
    // Files share loaded and compiled modules, unless they replace one.
    projects: [
      { extends: true, test: { name: "shared", include: files, exclude: mocking, isolate: false } },
      { extends: true, test: { name: "isolated", include: mocking } },
    ],
  },
});
