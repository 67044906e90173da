import { rmSync } from "node:fs";
import { join } from "node:path";
import { race } from "./contenders.js";
import { figure, medianRatio, medianSeconds, table } from "./figures.js";
import { call, LANDVEC, measure } from "./programs.js";
import { script, wholeNumber } from "./script.js";

const USAGE = `Repeats Pettinati's experiment: Douglas-Peucker and Visvalingam on a raster's pixel polygons, plain
(each polygon alone) against adapted (topology kept), with equal-area beside them.

  node bench/pettinati.js RASTER [--tolerance 60m] [--repeat 3]

Needs GDAL's ogr2ogr with SpatiaLite, which measures validity and areas.`;

/** By class: its area in the file's own units, and its invalid polygons. */
function classesOf(file) {
  const sql =
    "SELECT class, SUM(ST_Area(geom)), SUM(ST_IsValid(geom) <> 1) FROM landcover GROUP BY class ORDER BY class";
  const rows = call("ogr2ogr", "-f", "CSV", "/vsistdout/", file, "-dialect", "sqlite", "-sql", sql);
  return rows
    .trim()
    .split("\n")
    .slice(1)
    .map((row) => row.replaceAll('"', "").split(",").map(Number));
}

/** A check that finds faults ends with status 1, and still prints its verdict. */
function faultsOf(file) {
  const verdict = JSON.parse(call("sh", "-c", '"$@" || true', "sh", ...LANDVEC, "check", file, "--json", "--quiet"));
  return verdict.map.fault_count;
}

const options = { tolerance: { type: "string", default: "60m" }, repeat: { type: "string", default: "3" } };

await script(USAGE, options, async ({ tolerance, repeat }, [raster], folder) => {
  if (!raster) throw new Error("name a raster.");
  const pixels = join(folder, "pixels.gpkg");
  call(...LANDVEC, "vectorize", raster, "-o", pixels, "--quiet");
  const before = classesOf(pixels);
  const rows = [];
  for (const method of ["douglas-peucker", "visvalingam", "equal-area"]) {
    const forms = ["plain", "adapted"].map((form) => ({ form, file: join(folder, `${form}.gpkg`) }));
    const contenders = forms.map(({ form, file }) => (input) => {
      rmSync(file, { force: true });
      const flags = ["--method", method, "--tolerance", tolerance, ...(form === "plain" ? ["--isolated"] : [])];
      return measure([...LANDVEC, "simplify", input, "-o", file, "--json", "--quiet", ...flags], folder);
    });
    const results = race(contenders, pixels, wholeNumber(repeat, "--repeat"));
    for (const [i, { form, file }] of forms.entries()) {
      const [layer] = JSON.parse(results[i][0].printed).layers;
      const after = classesOf(file);
      rows.push([
        method,
        form,
        figure(100 - (100 * layer.vertices_after) / layer.vertices_before, 1, "%"),
        figure(after.reduce((sum, row) => sum + row[2], 0)),
        figure(faultsOf(file)),
        figure(Math.max(...after.map((row, at) => 100 * Math.abs(row[1] / before[at][1] - 1))), 3, "%"),
        figure(medianSeconds(results[i]), 2),
        figure(medianRatio(results[i], results[0]), 2, "x"),
      ]);
    }
  }
  const header = [
    "method",
    "form",
    "vertices removed",
    "invalid polygons",
    "faults by check",
    "worst class area",
    "seconds",
    "to plain",
  ];
  console.log(table(header, rows, 2));
});
