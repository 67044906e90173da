import { numberSets, singletons, unite } from "../geometry/disjoint-sets.js";
import type { Runs } from "./runs.js";

export type Connectivity = 4 | 8;

/** The connected regions of a tile, numbered in scan order. No data forms regions like any value. */
export interface Regions {
  /** The tile with each run's region as its value. */
  runs: Runs;
  /** Each region's value in the tile that was labelled. */
  value: Int32Array;
}

export function labelRegions(runs: Runs, connectivity: Connectivity): Regions {
  const { width, rowStart, end, value } = runs;
  const region = singletons(end.length);
  for (let y = 1; y < runs.height; y++) {
    let above = rowStart[y - 1];
    let below = rowStart[y];
    for (;;) {
      if (value[above] === value[below]) unite(region, above, below);
      if (end[above] < end[below]) above++;
      else if (end[above] > end[below]) below++;
      else if (end[above] === width) break;
      else {
        if (connectivity === 8) {
          if (value[above] === value[below + 1]) unite(region, above, below + 1);
          if (value[above + 1] === value[below]) unite(region, above + 1, below);
        }
        above++;
        below++;
      }
    }
  }
  const regionValue = new Int32Array(numberSets(region));
  for (let run = 0; run < end.length; run++) regionValue[region[run]] = value[run];
  return { runs: { ...runs, value: region }, value: regionValue };
}
