import { figure } from "../check/faults.js";
import { Failure } from "../failure.js";
import { checkFile } from "../pipeline/check/check.js";
import type { Watcher } from "../pipeline/check/job.js";
import type { LayerVerdict } from "../pipeline/check/verdict.js";
import { parseOptions } from "../pipeline/options.js";

const LISTED_REMAINDERS = 10;

export async function check(
  inputs: string[],
  flags: Record<string, string | boolean | undefined>,
  terminal: Watcher,
): Promise<{ summary: object; text: string; warnings: string[]; ok: boolean }> {
  if (inputs.length !== 1) {
    throw new Failure(
      "usage",
      `check takes one vector file, not ${inputs.length}.\nName rasters with --against and --aggregated.`,
    );
  }
  const verdict = await checkFile(inputs[0], parseOptions(flags), terminal);
  const text = verdict.layers.map((layer) => describe(verdict.file, layer).join("\n")).join("\n\n");
  return { summary: verdict, text, warnings: verdict.warnings, ok: verdict.ok };
}

const counted = (count: number, one: string, many = `${one}s`) =>
  `${count.toLocaleString("en-US")} ${count === 1 ? one : many}`;

function describe(file: string, layer: LayerVerdict): string[] {
  const size = `${counted(layer.features, "feature")}, ${counted(layer.vertices, "vertex", "vertices")}`;
  const promises = layer.promises.map(({ promise, name, result, note }) => {
    const remark = note === undefined ? "" : result === "not checked" ? `: ${note}` : ` (not checked: ${note})`;
    return `  ${promise} ${name.padEnd(18)} ${result === "broken" ? "BROKEN" : result + remark}`;
  });
  return [
    `${file}, layer ${layer.name}: ${size}`,
    "",
    ...promises,
    "",
    ...measures(layer).map(([name, value]) => `  ${name.padEnd(20)} ${value}`),
    "",
    ...(layer.ok ? ["No faults."] : faults(layer)),
  ];
}

function measures(layer: LayerVerdict): [string, string][] {
  const inPixels = layer.areas === "pixels";
  const length = (value: number) => `${figure(Number(value.toFixed(4)), 4)} ${inPixels ? "px" : "m"}`;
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

function faults({ faults: listed, fault_count: count, fault_counts: counts }: LayerVerdict): string[] {
  const kinds = Object.entries(counts).map(([kind, times]) => `${times.toLocaleString("en-US")} ${kind}`);
  const lines = listed.map(({ kind, message, at, features }) => {
    const place = at ? ` at ${figure(at[0], 11)}, ${figure(at[1], 11)}` : "";
    const owners = features.length > 0 ? `, feature${features.length > 1 ? "s" : ""} ${features.join(" and ")}` : "";
    return `  ${kind}${place}${owners}: ${message}`;
  });
  const rest = count > listed.length ? [`  and ${(count - listed.length).toLocaleString("en-US")} more`] : [];
  return [`${counted(count, "fault")} (${kinds.join(", ")}):`, ...lines, ...rest];
}
