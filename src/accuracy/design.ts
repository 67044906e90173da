// The strata that a sample of points is taken to have been drawn from.
import { labelKey } from "../legend/labels.js";
import type { Observation, Stratum } from "./estimate.js";
import { type Basis, type Design, total } from "./figures.js";
import { classText, listed, type Matched } from "./match.js";

export type PointDesign = Exclude<Design, "census">;

export interface SamplePoint extends Observation {
  /** The map's pixel, before any grouping. */
  value: number;
  /** As its file states it, or "". */
  stratum: string;
}

export interface Plan {
  design: Design;
  basis: Basis;
  /** Only for a probability sample. */
  strata?: Stratum[];
  warnings: string[];
}

interface Setting {
  asked: PointDesign | undefined;
  matched: Matched;
  /** By pixel value. */
  areas: Map<number, number>;
  file: string;
}

/** With fewer points, a stratum often shows no error by luck, and then adds nothing to an interval. */
const FEW_POINTS = 20;

export function planOf(points: SamplePoint[], { asked, matched, areas, file }: Setting): Plan {
  const { classes, ofValue } = matched;
  if (asked === "none") return { design: asked, basis: "given", warnings: [] };
  const stated = points.filter(({ stratum }) => stratum !== "");
  if (asked === "random") {
    const area = total(classes.map(({ mapped }) => mapped));
    const doubt = `${file} has a "stratum" field. If it was drawn by strata, --design random gives biased figures.`;
    const warnings = [...(stated.length > 0 ? [doubt] : []), ...sizeWarnings([{ name: "the map", points }])];
    return { design: asked, basis: "given", strata: [{ area, points }], warnings };
  }

  const says = (stratum: string, what: string | number | null) => labelKey(stratum) === labelKey(String(what));
  const strays = stated.filter(
    ({ stratum, map }) => !says(stratum, classes[map].value) && !says(stratum, classes[map].name),
  );
  // A sample that was drawn before the legend grouped the classes keeps its own, finer strata.
  const byValue = strays.length > 0 && stated.every(({ stratum, value }) => says(stratum, value));
  const warnings: string[] = [];
  if (strays.length > 0 && !byValue) {
    const cause = `${file}: at ${strays.length} of ${points.length} points the "stratum" is not the map's class, so they were moved or drawn from another map.`;
    if (!asked) {
      const wayOut =
        "No areas are estimated. Assess the map that they were drawn from, or insist with --design stratified.";
      return { design: "none", basis: "other-strata", warnings: [`${cause} ${wayOut}`] };
    }
    warnings.push(`${cause} They are weighted by this map's classes as asked, which may bias the figures.`);
  }
  const parts = byValue
    ? [...areas].flatMap(([value, area]) => (ofValue(value) < 0 ? [] : { key: value, name: String(value), area }))
    : classes.flatMap((each, key) => (each.mapped > 0 ? { key, name: classText(each), area: each.mapped } : []));
  const strata = parts.map(({ key, name, area }) => ({
    name: `class ${name}`,
    area,
    points: points.filter(({ value, map }) => (byValue ? value : map) === key),
  }));
  return {
    design: "stratified",
    basis: asked ? "given" : stated.length === points.length ? "stratum-field" : "assumed",
    strata,
    warnings: [...warnings, ...sizeWarnings(strata)],
  };
}

function sizeWarnings(strata: { name: string; points: Observation[] }[]): string[] {
  const named = (least: number, most: number) =>
    listed(strata.flatMap(({ name, points }) => (points.length >= least && points.length <= most ? name : [])));
  const [none, one, few] = [named(0, 0), named(1, 1), named(2, FEW_POINTS - 1)];
  return [
    none && `There is no point in ${none}, so the estimates leave that land out.`,
    one && `There is only one point in ${one}, so the intervals allow for the widest spread that it could have.`,
    few && `There are under ${FEW_POINTS} points in ${few}, so the intervals may be too narrow.`,
  ].filter(Boolean);
}
