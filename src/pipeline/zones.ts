import { Failure } from "../failure.js";
import { firstVertexOf } from "../geometry/batches.js";
import type { Polygons } from "../geometry/features.js";
import { someOf } from "../report/zones-text.js";
import type { ZoneFigures } from "../zones/figures.js";
import type { Job } from "./job.js";
import { dashed } from "./option-kinds.js";
import type { Options } from "./options.js";

/** The zones of a job, placed on its raster. */
export interface Zones {
  path: string;
  layer: string;
  field: string | undefined;
  names: string[];
  /** In pixels, with a feature for each name. */
  polygons: Polygons;
  /** Whether the map's polygons are to be cut at their borders. */
  split: boolean;
}

const NEEDING_ZONES = ["zoneField", "zoneLayer", "zoneCrs", "splitByZone"] as const;

export function requireZones(options: Options): void {
  const name = options.zones === undefined && NEEDING_ZONES.find((each) => options[each]);
  if (name) throw new Failure("usage", `--${dashed(name)} needs zones.\nGive a file of polygons with --zones.`);
}

/** Nothing without `--zones`. */
export async function zonesOf(options: Options, { input, warnings }: Job): Promise<Zones | undefined> {
  requireZones(options);
  if (options.zones === undefined) return undefined;
  const file = await (await import("./input/zones.js")).readZones(options.zones, options);
  const { path, layer, field, names } = file;
  const { width, height } = input.raster;
  const grid = { name: input.source.path, width, height, transform: input.transform, crs: input.description.crs };
  const { layerInPixels } = await import("../crs/in-pixels.js");
  const { warnings: placing, ...polygons } = await layerInPixels(file, grid, path);
  warnings.push(...file.warnings, ...placing);
  if (polygons.xy.length === 0) {
    const { extentsText } = await import("./input/polygon-layer.js");
    warnings.push(
      `${path} lies off the raster: ${extentsText(file.features.xy, file.crs, grid)}. ` +
        "If its coordinates are in another CRS, name that with --zone-crs.",
    );
  }
  return { path, layer, field, names, polygons, split: options.splitByZone ?? false };
}

/** For summary.json. */
export function zonesSummary(zones: Zones | undefined, { zoneCrs }: Options): Record<string, unknown> {
  return {
    zones: zones?.path ?? null,
    zone_layer: zones?.layer ?? null,
    zone_field: zones?.field ?? null,
    zone_crs: zoneCrs ?? null,
    split_by_zone: zones?.split ?? false,
  };
}

/** Names the zones that have no rows, and those whose rows are of only a part. `tables` are all that were measured. */
export function zoneWarnings(zones: Zones, tables: ZoneFigures<{ area: number }>[], { input }: Job): string[] {
  const { path, names, polygons } = zones;
  const listed = new Set(tables.flatMap((table) => table.zones.map(({ name }) => name)));
  const reachesBeyond = (zone: number): boolean =>
    polygons.xy
      .subarray(2 * firstVertexOf(polygons, zone), 2 * firstVertexOf(polygons, zone + 1))
      .some((value, i) => value < -0.5 || value > (i & 1 ? input.raster.height : input.raster.width) + 0.5);
  const empty = names.filter((name) => !listed.has(name));
  const partial = names.filter((name, zone) => listed.has(name) && reachesBeyond(zone));
  const share = (some: string[]) => `${path}: ${some.length} of ${names.length} zones`;
  return [
    ...(empty.length > 0 && polygons.xy.length > 0
      ? [`${share(empty)} cover no pixel with data, and have no rows: ${someOf(empty)}.`]
      : []),
    ...(partial.length > 0
      ? [`${share(partial)} reach beyond the map, so their areas are of only a part: ${someOf(partial)}.`]
      : []),
  ];
}
