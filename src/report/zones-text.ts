import { type CsvDialect, csvText } from "../formats/csv.js";
import type { ZoneFigures } from "../zones/figures.js";
import { type AreaUnit, rounded } from "./figures.js";

const OUTSIDE = "(outside)";
const MOST_NAMES = 5;

/** The text of zones.csv for `run`: a row for each zone and each class in it. */
export function zonesCsv(figures: ZoneFigures, unit: AreaUnit, dialect?: CsvDialect): string {
  const rows = withOutside(figures).flatMap(({ name: zone, shares }) =>
    shares.map(({ value, name, area }) => [zone, value, name, rounded(area / unit.size)]),
  );
  return csvText(["zone", "class", "name", `area_${unit.name}`], rows, dialect);
}

function withOutside<Share extends { area: number }>({ zones, outside }: ZoneFigures<Share>) {
  return [...zones, { name: OUTSIDE, shares: outside }];
}

/** The first few of a list of names, for a message. */
export function someOf(names: string[]): string {
  const more = names.length - MOST_NAMES;
  const shown = names.slice(0, MOST_NAMES).map((name) => JSON.stringify(name));
  return shown.join(", ") + (more > 0 ? ` and ${more} more` : "");
}
