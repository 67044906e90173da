import { WHOLE } from "./balance.js";
import { type Borders, planFlows } from "./flows.js";

/** A border is asked to move about this many tolerances before more tiles are called on. */
const OFFSET = 0.01;

/**
 * Shares out among tiles what they could not give back on their own. Returns, for as few tiles as will do, what each
 * class should gain there. `perLength` is the area that a pixel of border sweeps in moving by the tolerance.
 * What cannot be given back to its own class goes to the others in proportion to `burden`.
 */
export function shareOut(
  tiles: Map<number, Borders | undefined>,
  surplus: Float64Array,
  { total, burden }: { total: Float64Array; burden: Float64Array },
  perLength: number,
): Map<number, Float64Array> {
  const pairs = new Map<number, { low: number; high: number; places: { tile: number; lengths: Float64Array }[] }>();
  tiles.forEach((borders, tile) => {
    for (let way = 0; borders && way < borders.klass.length; way += 2) {
      const [low, high] = borders.klass.subarray(way, way + 2);
      const pair = pairs.get(low * 65536 + high) ?? { low, high, places: [] };
      pair.places.push({ tile, lengths: borders.length.subarray(way, way + 2) });
      pairs.set(low * 65536 + high, pair);
    }
  });
  const list = [...pairs.values()];
  const klass = Int32Array.from(list.flatMap(({ low, high }) => [low, high]));
  const length = Float64Array.from(klass, (_, way) =>
    list[way >> 1].places.reduce((sum, place) => sum + place.lengths[way & 1], 0),
  );
  const flows = planFlows({ klass, length }, surplus, burden);

  const net = new Float64Array(surplus.length);
  for (let way = 0; way < klass.length; way++) net[klass[way]] += way & 1 ? -flows[way >> 1] : flows[way >> 1];
  const shares = new Map<number, Float64Array>();
  if (net.every((area, index) => Math.abs(area) <= 10 * WHOLE * total[index])) return shares;

  list.forEach(({ low, high, places }, pair) => {
    const flow = flows[pair];
    if (Math.abs(flow) < 0.1 * WHOLE * Math.min(total[low], total[high])) return;
    const way = flow > 0 ? 0 : 1;
    const busy = (tile: number): number => (shares.has(tile) ? 1 : 0);
    const ranked = places
      .filter((place) => place.lengths[way] > 0)
      .sort((a, b) => busy(b.tile) - busy(a.tile) || b.lengths[way] - a.lengths[way]);
    let used = 0;
    let sum = 0;
    while (used < ranked.length && (busy(ranked[used].tile) || sum * OFFSET * perLength < Math.abs(flow)))
      sum += ranked[used++].lengths[way];
    for (const { tile, lengths } of ranked.slice(0, used)) {
      const share = shares.get(tile) ?? new Float64Array(surplus.length);
      share[low] += (flow * lengths[way]) / sum;
      share[high] -= (flow * lengths[way]) / sum;
      shares.set(tile, share);
    }
  });
  return shares;
}
