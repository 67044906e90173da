import { type Fault, figure } from "../check/faults.js";
import type { FaultList, FeatureName, MapVerdict } from "../pipeline/check/map-verdict.js";

const LISTED_OF_SOURCE = 5;

export const counted = (count: number, one: string, many = `${one}s`) =>
  `${count.toLocaleString("en-US")} ${count === 1 ? one : many}`;

export const lengthText = (value: number) => figure(Number(value.toFixed(4)), 4);

const placeText = (at: Fault["at"]) => (at ? ` at ${figure(at[0], 11)}, ${figure(at[1], 11)}` : "");

export function resultText(result: string, note: string | undefined): string {
  if (result === "broken") return "BROKEN";
  return result + (note === undefined ? "" : result === "not checked" ? `: ${note}` : ` (not checked: ${note})`);
}

type Listed = Omit<Fault, "features"> & { features: (number | string)[] };

export function faultLines(totals: Omit<FaultList, "faults">, listed: Listed[], title = ""): string[] {
  const { fault_count: count, fault_counts: counts } = totals;
  const kinds = Object.entries(counts).map(([kind, times]) => `${times.toLocaleString("en-US")} ${kind}`);
  const lines = listed.map(({ kind, message, at, features }) => {
    const owners = features.length > 0 ? `, feature${features.length > 1 ? "s" : ""} ${features.join(" and ")}` : "";
    return `  ${kind}${placeText(at)}${owners}: ${message}`;
  });
  const rest = count > listed.length ? [`  and ${(count - listed.length).toLocaleString("en-US")} more`] : [];
  return [`${counted(count, "fault")}${title} (${kinds.join(", ")}):`, ...lines, ...rest];
}

export function describeMap(file: string, map: MapVerdict): string[] {
  const hasSeveral = map.layers.length > 1 || map.control_points !== undefined;
  const nameOf = ({ layer, feature }: FeatureName) => (hasSeveral ? `${feature} of ${layer}` : feature);
  const named = ({ faults }: FaultList) => faults.map((fault) => ({ ...fault, features: fault.features.map(nameOf) }));
  const sizes = map.layers.map(({ name, features, vertices, source_vertices: before }) => {
    const source = before === undefined ? "" : ` (the source has ${before.toLocaleString("en-US")})`;
    return `${file}, layer ${name}: ${counted(features, "feature")}, ${counted(vertices, "vertex", "vertices")}${source}`;
  });

  const { largest_shift_m: shift, tolerance_m: tolerance, largest_area_change: change, in_source: old } = map;
  const limit = tolerance === undefined ? "" : ` (tolerance ${lengthText(tolerance)} m)`;
  const rows = [
    ["ranks cut at", map.cut_m !== undefined && `${lengthText(map.cut_m)} m`],
    ["largest shift", shift !== undefined && `${lengthText(shift)} m${placeText(map.largest_shift_at)}${limit}`],
    ["spacing", map.spacing_m && `${lengthText(map.spacing_m)} m`],
    ["control points", map.control_points?.toLocaleString("en-US")],
    ["worst area change", change && `${Number(change.change_pct.toFixed(6))}% (feature ${nameOf(change)})`],
  ].flatMap(([name, value]) => (value ? [`  ${`${name}`.padEnd(20)} ${value}`] : []));

  return [
    sizes,
    map.checks.map(({ name, result, note }) => `  ${name.padEnd(20)} ${resultText(result, note)}`),
    rows,
    old?.fault_count ? faultLines(old, named(old).slice(0, LISTED_OF_SOURCE), " in the source, not counted") : [],
    map.ok ? [old?.fault_count ? "No new faults." : "No faults."] : faultLines(map, named(map)),
  ].flatMap((lines, i) => (i > 0 && lines.length > 0 ? ["", ...lines] : lines));
}
