import { NO_DATA, type Runs, recodeRuns, uniformRuns } from "../../raster/runs.js";
import { fetchKept, type Kept, keep, type Spill } from "../kept.js";

/** A tile of one value needs no runs. */
export type KeptRuns = Kept<Runs | { width: number; height: number; only: number }>;

/** A tile's classes: runs of codes that a job made, and each code's class, which is known only afterwards. */
export interface TilePixels {
  kept: KeptRuns;
  classOf: Int32Array;
}

export function keepRuns(runs: Runs, spill: Spill, name?: number): KeptRuns {
  const { width, height, value } = runs;
  const uniform = value.length === height && value.every((code) => code === value[0]);
  return keep(uniform ? { width, height, only: value[0] } : runs, spill, name);
}

export function fetchRuns({ kept, classOf }: TilePixels): Runs {
  const runs = fetchKept(kept);
  if (!("only" in runs)) return recodeRuns(runs, classOf);
  return uniformRuns(runs.width, runs.height, runs.only === NO_DATA ? NO_DATA : classOf[runs.only]);
}

/** The class, or no data, of a tile that is known to hold only one. */
export function onlyClass({ kept, classOf }: TilePixels): number | undefined {
  if (!("value" in kept && "only" in kept.value)) return undefined;
  return kept.value.only === NO_DATA ? NO_DATA : classOf[kept.value.only];
}
