import type { Crs } from "../../crs/crs.js";
import { Failure } from "../../failure.js";
import { readCrs } from "../../formats/read-crs.js";
import type { VectorLayer } from "../../formats/vector-layer.js";
import { MULTI, POLYGON, type Polygons } from "../../geometry/features.js";
import { pickFeatures } from "../../geometry/gather.js";
import { startsOf } from "../../geometry/lists.js";
import { didYouMean } from "../../legend/spelling.js";
import { someOf } from "../../report/zones-text.js";
import { likelyField, namesIn } from "../../zones/names.js";
import type { Options } from "../options.js";
import { readPolygonLayer } from "./polygon-layer.js";

/** A file of zones. The features that share a name have become one, whose parts may touch or overlap. */
export interface ZoneFile {
  path: string;
  layer: string;
  /** Absent if the zones go by their features' numbers. */
  field: string | undefined;
  crs?: Crs;
  /** By feature. */
  names: string[];
  features: Polygons & { types: Uint8Array };
  warnings: string[];
}

const UNNAMED = "(unnamed)";

export async function readZones(
  path: string,
  { zoneLayer, zoneField, zoneCrs }: Pick<Options, "zoneLayer" | "zoneField" | "zoneCrs">,
): Promise<ZoneFile> {
  const given = zoneCrs === undefined ? undefined : await readCrs(zoneCrs, "--zone-crs");
  const wayOut = "Give --zones a file of polygons.";
  const layer = await readPolygonLayer(path, { name: path, layer: zoneLayer, layerFlag: "--zone-layer", wayOut });
  const { features, fields, fids, warnings } = layer;
  const polygons = [...features.types.keys()].filter((feature) => features.types[feature] > 0);
  const index =
    zoneField === undefined ? likelyField(fields, features.columns, polygons) : fieldNamed(zoneField, layer, path);
  const field = fields[index]?.name;
  const members = new Map<string, number[]>();
  for (const [i, name] of namesIn(features.columns[index] ?? fids, polygons).entries()) {
    if (!members.get(name || UNNAMED)?.push(polygons[i])) members.set(name || UNNAMED, [polygons[i]]);
  }

  const others = features.types.length - polygons.length;
  if (others > 0) warnings.push(`${path}: features that are not polygons are left out (${others} in all).`);
  if (!field && polygons.length > 1) {
    const choice =
      fields.length > 0 ? ` Choose one with --zone-field: ${fields.map(({ name }) => name).join(", ")}.` : "";
    warnings.push(`${path} has no field that names its zones, so they go by their features' numbers.${choice}`);
  }
  warnings.push(...sharingWarnings(members, path, field));

  const groups = [...members.values()];
  const { xy, ringStart, partStart, featureStart } = pickFeatures({ ...features, columns: [] }, groups.flat());
  const zoneStart = Uint32Array.from(startsOf(groups.map((group) => group.length)), (first) => featureStart[first]);
  const types = new Uint8Array(groups.length).fill(POLYGON + MULTI);
  return {
    path,
    layer: layer.name,
    field,
    crs: given ?? layer.crs,
    names: [...members.keys()],
    features: { xy, ringStart, partStart, featureStart: zoneStart, types },
    warnings,
  };
}

function fieldNamed(wanted: string, { fields }: VectorLayer, path: string): number {
  const names = fields.map(({ name }) => name);
  const exact = names.indexOf(wanted);
  const found = exact >= 0 ? exact : names.findIndex((name) => name.toLowerCase() === wanted.toLowerCase());
  if (found >= 0) return found;
  const wayOut =
    names.length > 0 ? `Choose one with --zone-field: ${names.join(", ")}.` : "It has none: leave out --zone-field.";
  throw new Failure("usage", `${path} has no field "${wanted}".${didYouMean(wanted, names)}\n${wayOut}`);
}

/** Two towns of one name would otherwise be summed unnoticed. */
function sharingWarnings(members: Map<string, number[]>, path: string, field: string | undefined): string[] {
  const warnings: string[] = [];
  const unnamed = members.get(UNNAMED)?.length;
  if (unnamed) warnings.push(`${path}: features with no "${field}" make the zone ${UNNAMED} (${unnamed} in all).`);
  const shared = [...members].filter(([name, group]) => name !== UNNAMED && group.length > 1).map(([name]) => name);
  if (shared.length > 0) {
    warnings.push(
      `${path}: features with the same "${field}" make one zone: ${someOf(shared)}. ` +
        "To keep them apart, give another --zone-field.",
    );
  }
  return warnings;
}
