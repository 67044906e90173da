// Joins the command line's compiled modules into a few files. Node takes a millisecond over each module, and a job
// would load some 280 of them, and each of its threads 150 again.

import { build } from "rolldown";

/** Each group is these modules with all that they import, less what an earlier group has. Others load as needed. */
const GROUPS = {
  options: /\/dist\/(cli\/(shell|commands)|pipeline\/version|formats\/postgis\/address)\.js$/,
  jobs: /\/dist\/(pipeline\/jobs\/jobs|pipeline\/source|formats\/raster\/file)\.js$/,
  steps: /\/dist\/cli\/(run|vectorize|change)\.js$/,
  reports: /\/dist\/pipeline\/report\/(run|change)\.js$/,
};

export function bundle() {
  const groups = Object.entries(GROUPS).map(([name, test], i) => ({
    name,
    test: (id) => test.test(id.replaceAll("\\", "/")),
    priority: -i,
  }));
  return build({
    input: { main: "./dist/cli/main.js", worker: "./dist/pipeline/worker.js", checking: "./dist/viewer/checking.js" },
    platform: "node",
    external: (id, _, isResolved) => !isResolved && !id.startsWith("."),
    checks: { ineffectiveDynamicImport: false },
    // As deep as the modules were, since they find package.json by a relative path.
    output: { dir: "dist/bin", codeSplitting: { groups } },
  });
}
