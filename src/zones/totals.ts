import type { ZoneFigures } from "./figures.js";
import { NO_ZONE, type Tally } from "./tally.js";

/** By zone, and then by a key for what the pixels hold: their area. */
export type Totals = Map<number, Map<number, number>>;

/** In pixels. Less is only the rounding of a border that runs along their edges. */
const LEAST_SHARE = 1e-5;

/** `keyOf` takes a value of the tile. */
export function addTally(totals: Totals, { zone, value, area }: Tally, keyOf = (own: number) => own): void {
  for (let i = 0; i < zone.length; i++) {
    const ofZone = totals.get(zone[i]) ?? new Map<number, number>();
    const key = keyOf(value[i]);
    totals.set(zone[i], ofZone.set(key, (ofZone.get(key) ?? 0) + area[i]));
  }
}

/** Shares come in the order of their keys. `shareOf` gives nothing for one that is left out. */
export function zoneFiguresOf<Share extends { area: number }>(
  totals: Totals,
  names: string[],
  pixelArea: number,
  shareOf: (key: number, area: number) => Share | undefined,
): ZoneFigures<Share> {
  const areasIn = (zone: number) => [...(totals.get(zone) ?? [])].filter(([, area]) => area > LEAST_SHARE * pixelArea);
  const sharesOf = (areas: [number, number][]): Share[] =>
    areas.sort(([a], [b]) => a - b).flatMap(([key, area]) => shareOf(key, area) ?? []);
  return {
    zones: names.flatMap((name, zone) => {
      const areas = areasIn(zone);
      return areas.length > 0 ? { name, shares: sharesOf(areas) } : [];
    }),
    outside: sharesOf(areasIn(NO_ZONE)),
  };
}
