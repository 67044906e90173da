// Joins the command line's compiled modules into a few files. Node takes a millisecond over each module, and a job
// would load some 280 of them, and each of its threads 150 again. Also makes the viewer's page.

import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "rolldown";
import { licencesOf } from "./licences.js";

/** Each group is these modules with all that they import, less what an earlier group has. Others load as needed. */
const GROUPS = {
  options: /\/dist\/(cli\/(shell|perform)|pipeline\/version|pipeline\/v8-fault|formats\/postgis\/address)\.js$/,
  basics:
    /\/dist\/(geometry\/(affine|batches|boxes|disjoint-sets|hash|hilbert|lists|rings)|crs\/(between|ground|patch)|topology\/topology|legend\/(choice|colours)|report\/(columns|figures)|formats\/(open-vector|read-layers|geotiff\/xml)|pipeline\/write-layers)\.js$/,
  jobs: /\/dist\/(pipeline\/jobs\/jobs|pipeline\/source|formats\/raster\/file)\.js$/,
  place: /\/dist\/(formats\/geotiff\/(georeference|classes)|crs\/(geokeys|epsg))\.js$/,
  steps: /\/dist\/cli\/(run|vectorize)\.js$/,
  geopackage: /\/dist\/formats\/geopackage\/write\.js$/,
  reports: /\/dist\/pipeline\/report\/run\.js$/,
  change: /\/dist\/cli\/change\.js$/,
  "change-report": /\/dist\/pipeline\/report\/change\.js$/,
};

/** Small packages that most commands load. Node takes longer to find them than to run them. */
const INLINED = /^(commander|flatbush|flatqueue|robust-predicates|d3-contour|d3-array|internmap)(\/|$)/;

export async function bundle() {
  const groups = Object.entries(GROUPS).map(([name, test], i, all) => ({
    name,
    test: (id) => test.test(id.replaceAll("\\", "/")),
    // Rolldown takes a negative priority for a very high one.
    priority: all.length - i,
  }));
  const { output } = await build({
    input: {
      index: "./dist/index.js",
      main: "./dist/cli/main.js",
      worker: "./dist/pipeline/worker.js",
      checking: "./dist/viewer/checking.js",
    },
    platform: "node",
    // The error class stays a module of its own, so that "landvec" and "landvec/core" throw the same one.
    external: (id, _, isResolved) =>
      isResolved ? /dist[\\/]failure\.js$/.test(id) : !id.startsWith(".") && !INLINED.test(id),
    checks: { ineffectiveDynamicImport: false },
    // As deep as the modules were, since they find package.json by a relative path.
    output: {
      paths: (id) => (id.endsWith("failure.js") ? "../failure.js" : id),
      dir: "dist/bin",
      codeSplitting: { groups },
      comments: { jsdoc: false, annotation: false },
    },
  });
  writeFileSync("dist/bin/LICENSES.txt", licencesOf(output.flatMap((chunk) => chunk.moduleIds ?? [])));
}

export async function bundlePage() {
  const [from, to] = ["src/viewer/page", "dist/page"];
  const { output } = await build({
    input: { page: `./${from}/main.ts` },
    platform: "browser",
    output: {
      dir: to,
      minify: true,
      codeSplitting: false,
      postBanner: "/*! Licences: see LICENSES.txt beside this file. */",
    },
  });
  writeFileSync(join(to, "LICENSES.txt"), licencesOf(output[0].moduleIds));
  const sheets = readdirSync(join(from, "style"))
    .sort()
    .map((name) => readFileSync(join(from, "style", name), "utf8"));
  writeFileSync(
    join(to, "page.css"),
    sheets
      .join("")
      .replace(/\/\*.*?\*\//gs, "")
      .replace(/\s*\n\s*/g, " "),
  );
  for (const name of ["index.html", "icon.svg"]) copyFileSync(join(from, name), join(to, name));
}
