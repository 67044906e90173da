// Fills in `reference`, in place, for points on the synthetic sample's land: node data/label-sample.js points.csv
import { readFileSync, writeFileSync } from "node:fs";
import { labelled } from "./generator/reference.js";

const [path] = process.argv.slice(2);
try {
  if (!path) throw new Error('no table was named.\nName a .csv that "landvec sample" wrote.');
  writeFileSync(path, labelled(readFileSync(path, "utf8"), path));
} catch (error) {
  console.error(`label-sample: ${error.message}`);
  process.exitCode = 1;
}
