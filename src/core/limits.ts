// A full heap ends the program, or the tab, with no error to catch. These limits keep well short of that.
import { Failure } from "../failure.js";

/** Stretches of one value along a row. Time follows their number, and not that of the pixels. */
const MOST_RUNS = 10e6;
/** In GeoJSON each is an array of its own, of 72 bytes in Node. */
const MOST_POSITIONS = 10e6;

const ON_FILES = 'or use the "landvec" command or library on a file, which has no such limit.';

export function checkRuns(runs: number): void {
  if (runs <= MOST_RUNS) return;
  throw new Failure(
    "limit",
    `the grid has more than ${MOST_RUNS / 1e6} million runs of equal pixels, which is the limit in memory.\nGive a part of it, ${ON_FILES}`,
  );
}

/** `holder` is the GeoJSON that has them. */
export function checkPositions(positions: number, holder: string): void {
  if (positions <= MOST_POSITIONS) return;
  throw new Failure(
    "limit",
    `${holder} has more than ${MOST_POSITIONS / 1e6} million positions, which is the limit in memory.\nGive a part of the map, ${ON_FILES}`,
  );
}
