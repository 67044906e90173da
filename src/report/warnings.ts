import type { Preserve } from "../legend/recipe.js";
import { type ClassFigures, isWhole, type LayerFigures, labelOf } from "./figures.js";

const MOST_NAMED = 5;

/** What a user must know before publishing a layer's totals. */
export function layerWarnings({ layer, classes, tolerance }: LayerFigures, preserve: Preserve): string[] {
  const warnings: string[] = [];
  const vanished = classes.filter((klass) => klass.polygons === 0);
  if (vanished.length > 0) {
    warnings.push(
      `${layer}: no polygon is left of ${listed(vanished, labelOf)}, all of whose patches were under the min area. ` +
        'To keep a class, give it "protect" or a smaller min area in a legend.',
    );
  }
  const error = (klass: ClassFigures): number => (100 * (klass.vector - klass.raster - klass.filled)) / klass.raster;
  const off = classes
    .filter((klass) => klass.polygons > 0 && !isWhole(klass))
    .sort((a, b) => Math.abs(error(b)) - Math.abs(error(a)));
  if (preserve === "class" && off.length > 0) {
    const describe = (klass: ClassFigures): string =>
      `${labelOf(klass)} by ${error(klass) > 0 ? "+" : ""}${Number(error(klass).toPrecision(2))}%`;
    const cause =
      tolerance === 0
        ? "With a tolerance of 0, nothing that merging took can be given back."
        : "A smaller --min-area or a larger --tolerance leaves more room to give area back.";
    warnings.push(`${layer}: the area is off for ${listed(off, describe)}. ${cause}`);
  }
  return warnings;
}

function listed(classes: ClassFigures[], describe: (klass: ClassFigures) => string): string {
  const more = classes.length > MOST_NAMED ? ` and ${classes.length - MOST_NAMED} more` : "";
  return `${classes.length > 1 ? "classes" : "class"} ${classes.slice(0, MOST_NAMED).map(describe).join(", ")}${more}`;
}
