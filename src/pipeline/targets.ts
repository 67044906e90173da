// A layer as each format is to get it: in which CRS, and by which way.
import type { Crs } from "../crs/crs.js";
import type { Outline } from "../crs/extent.js";
import type { Box } from "../crs/reach.js";
import type { Warp } from "../crs/warp.js";
import type { WorldEdges } from "../crs/world-edges.js";
import { Failure } from "../failure.js";
import type { LayerSchema } from "../formats/layer-format.js";
import type { GeometryType } from "../geometry/features.js";
import { TRAITS } from "./format-traits.js";
import type { FormatName } from "./formats.js";

/** Plain data. */
export interface Target {
  format: FormatName;
  /** As it is written. */
  schema: LayerSchema;
  /** Absent if the features go to the format as they are. */
  warp?: Warp;
  /** Set if the warp takes the map over a pole or the side of a world map. */
  world?: WorldEdges;
}

/** Web maps end at 85.05 degrees, so nothing that is pressed onto this latitude shows. */
const BEYOND_WEB_MAPS = 86;

const IN_PARTS: Partial<Record<GeometryType, GeometryType>> = {
  Polygon: "MultiPolygon",
  LineString: "MultiLineString",
};

/** The projections that have a pole in a map's midst. */
const AZIMUTHAL = /proj=(sterea?|laea|aeqd|ortho|gnom)\b/;

/** `outline` is the whole map's. Refuses a layer that cannot be taken to the CRS that it needs. */
export async function targetOf(
  format: FormatName,
  schema: LayerSchema,
  outline: Outline,
  asked: Crs | undefined,
): Promise<Target & { warnings: string[] }> {
  const own = TRAITS[format].crs;
  const { crs: from, precision } = schema;
  const isFixed = own?.others === "never";
  const unchanged = { format, schema, warnings: [] };
  if (!from && (asked || isFixed)) {
    throw new Failure(
      "input",
      `${isFixed ? format : "--to-crs"} needs to know where the map lies, and the input has no CRS.\n` +
        "Give it with --crs; a raster needs georeferencing too.",
    );
  }
  const takesOwn = own && (isFixed || (!asked && (precision > 0 || own.others === "unnamed")));
  if (!from) return unchanged;
  const { extent } = outline;
  const extents = { map: "from", from: extent } as const;
  // GeoJSON finds its own way to WGS 84, and cuts the map at 180 degrees, unless that holds a pole.
  if (own?.reprojects && precision > 0 && (!asked || asked.epsg === own.epsg) && !(await holdsPole(from, extent))) {
    if (!from.datum) return unchanged;
    const wgs84 = await (await import("../crs/epsg.js")).crsFromEpsg(own.epsg);
    const toWgs84 = await (await import("../crs/between.js")).shiftBetween(from, wgs84, extents);
    return { ...unchanged, schema: { ...schema, toWgs84 } };
  }
  const to = takesOwn ? await (await import("../crs/epsg.js")).crsFromEpsg(own.epsg) : asked;
  if (!to) return unchanged;

  const transformation = await (await import("../crs/between.js")).transformationOf(from, to, extents);
  const warnings: string[] = [];
  if (own && asked && asked.epsg !== own.epsg && own.others !== "named") {
    warnings.push(
      isFixed
        ? `${format} is always in ${to.name}, so --to-crs does not apply to it.`
        : `${format} cannot name its CRS, so tell its readers that it is in ${to.name}, and not WGS 84.`,
    );
  }
  const centre: Warp["centre"] = [(extent[0] + extent[2]) / 2, (extent[1] + extent[3]) / 2];
  const lastLatitude = isFixed ? BEYOND_WEB_MAPS : undefined;
  const warp = transformation && { from, to, shift: transformation.shift, centre, lastLatitude };
  const world = warp && (await (await import("../crs/world-edges.js")).findWorldEdges(warp, outline));
  const geometry = (world?.splits && IN_PARTS[schema.geometry]) || schema.geometry;
  return { format, schema: { ...schema, geometry, crs: to, precision: 0 }, warp, world, warnings };
}

async function holdsPole(crs: Crs, extent: Box): Promise<boolean> {
  if (crs.kind === "geographic" || (crs.definition && !AZIMUTHAL.test(crs.definition))) return false;
  return (await import("../crs/world-edges.js")).isRoundPole(crs, extent);
}
