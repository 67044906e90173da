import { figure } from "../check/faults.js";
import { Failure } from "../failure.js";
import { checkFile } from "../pipeline/check/check.js";
import type { LayerVerdict } from "../pipeline/check/verdict.js";
import { parseOptions } from "../pipeline/options.js";
import { VERSION } from "../pipeline/version.js";
import { counted, describeMap, faultLines, lengthText, resultText } from "./check-map.js";
import type { Command } from "./command.js";

const LISTED_REMAINDERS = 10;

export const check: Command = async (inputs, flags, observer) => {
  const options = parseOptions(flags);
  // --against takes every name after it, so it has taken a map that was named last.
  const paths = inputs.length > 0 ? inputs : (options.against?.splice(Math.max(1, options.against.length - 1)) ?? []);
  if (paths.length === 0) throw new Failure("usage", "no map was named.\nName the vector file to check.");
  const verdict = await checkFile(paths, options, observer);
  const { file, layers, map } = verdict;
  const reports = [...layers.map((layer) => describe(file, layer)), ...(map ? [describeMap(file, map)] : [])];
  const text = reports.map((lines) => lines.join("\n")).join("\n\n");
  const summary = { version: 1, landvec: VERSION, command: "check", ...verdict };
  return { summary, text, warnings: verdict.warnings, ok: verdict.ok };
};

function describe(file: string, layer: LayerVerdict): string[] {
  const size = `${counted(layer.features, "feature")}, ${counted(layer.vertices, "vertex", "vertices")}`;
  const promises = layer.promises.map(
    ({ promise, name, result, note }) => `  ${promise} ${name.padEnd(18)} ${resultText(result, note)}`,
  );
  return [
    `${file}, layer ${layer.name}: ${size}`,
    "",
    ...promises,
    "",
    ...measures(layer).map(([name, value]) => `  ${name.padEnd(20)} ${value}`),
    "",
    ...(layer.ok ? ["No faults."] : faultLines(layer, layer.faults)),
  ];
}

function measures(layer: LayerVerdict): [string, string][] {
  const inPixels = layer.areas === "pixels";
  const length = (value: number) => `${lengthText(value)} ${inPixels ? "px" : "m"}`;
  const area = (value: number) => (inPixels ? `${figure(value)} px` : `${figure(value / 1e4, 7)} ha`);
  const { largest_shift_m: shift, tolerance_m: tolerance = 0, smallest_polygon: smallest, worst_class: worst } = layer;
  const rows: [string, string][] = [["mapped area", `${area(layer.mapped_m2)}${inPixels ? "" : ` (${layer.areas})`}`]];
  if (shift !== undefined) rows.push(["largest shift", `${length(shift)} (tolerance ${length(tolerance)})`]);
  if (worst) rows.push(["worst class area", `${Number(worst.change_pct.toFixed(6))}% (class ${worst.class})`]);
  if (smallest) {
    const least = layer.min_area_m2 ? `; min area ${area(layer.min_area_m2)}` : "";
    const exceptions = layer.min_area_exceptions ? `, with ${counted(layer.min_area_exceptions, "exception")}` : "";
    rows.push(["smallest polygon", `${area(smallest.area_m2)} (feature ${smallest.feature}${least}${exceptions})`]);
  }
  const stated = (layer.classes ?? []).filter((each) => Math.abs(each.stated_remainder_m2) > 1e-6 * each.raster_m2);
  stated.slice(0, LISTED_REMAINDERS).forEach((each, i) => {
    const share = each.raster_m2 > 0 ? ` (${figure((100 * each.stated_remainder_m2) / each.raster_m2, 3)}%)` : "";
    rows.push([i === 0 ? "stated remainders" : "", `class ${each.class}: ${area(each.stated_remainder_m2)}${share}`]);
  });
  if (stated.length > LISTED_REMAINDERS) rows.push(["", `and ${stated.length - LISTED_REMAINDERS} more (see --json)`]);
  return rows;
}
