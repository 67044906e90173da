import { readFileSync } from "node:fs";
import { globSync } from "tinyglobby";
import { defineConfig } from "vitest/config";

// The tests start thousands of programs. Each Node would read these certificates, and each NumPy start a pool of threads.
// The certificates are kept under another name for the tests that install packages.
process.env.LANDVEC_TEST_CA_CERTS ??= process.env.NODE_EXTRA_CA_CERTS ?? "";
delete process.env.NODE_EXTRA_CA_CERTS;
process.env.OPENBLAS_NUM_THREADS = "1";

const files = globSync("test/**/*.test.ts", { cwd: import.meta.dirname });
const mocking = files.filter((file) => readFileSync(new URL(file, import.meta.url), "utf8").includes("vi.mock("));

export default defineConfig({
  test: {
    testTimeout: 120_000,
    maxWorkers: "100%",
    unstubEnvs: true,
    // Files share loaded and compiled modules, unless they replace one.
    projects: [
      { extends: true, test: { name: "shared", include: files, exclude: mocking, isolate: false } },
      { extends: true, test: { name: "isolated", include: mocking } },
    ],
  },
});
