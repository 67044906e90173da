import type { Crs, Ellipsoid } from "./crs.js";
import { registeredTerms } from "./registry.js";
import { wellKnown } from "./well-known.js";
import { child, codeOf, nameOf, type WktNode } from "./wkt-tree.js";

/** EPSG's shifts for datums that the packages lack, or for which they choose otherwise than GDAL. */
const SHIFTS = new Map<number, number[]>([
  [4267, [-8, 160, 176]], // NAD27, the mean for the conterminous United States
]);

/** The shift from a GEOGCS node's datum to WGS 84. */
export async function datumShiftOf(geographic: WktNode, ellipsoid: Ellipsoid): Promise<Crs["datumShift"]> {
  const datum = child(geographic, "DATUM");
  const stated = child(datum, "TOWGS84")?.values.map(Number);
  if (stated) return significant(stated, ellipsoid);

  const name = nameOf(datum);
  // With no datum to go by, latitudes and longitudes are taken as they are, as GDAL takes them.
  if (ellipsoid.flattening === 0 || /^(D_)?(unknown|unnamed|not.specified|WGS.?(19)?84$|$)/i.test(name))
    return undefined;
  const code = codeOf(geographic) ?? geographicCodeOf(codeOf(datum)) ?? (await codeOfDatumNamed(name));
  if (code !== undefined && wellKnown(code)) return undefined;
  const shift = code === undefined ? undefined : await registeredShift(code);
  if (shift) return significant(shift, ellipsoid);
  return isModern(ellipsoid) ? undefined : "unknown";
}

/** EPSG numbered its first datums 2000 above their geographic CRSs. */
export function geographicCodeOf(datum: number | undefined): number | undefined {
  return datum !== undefined && datum > 6000 && datum < 7000 ? datum - 2000 : undefined;
}

async function codeOfDatumNamed(name: string): Promise<number | undefined> {
  const { entryWithDatum } = await import("./catalogue.js");
  return (await entryWithDatum(name.startsWith("D_") ? name : `D_${name.replaceAll(" ", "_")}`))?.latestWkid;
}

async function registeredShift(code: number): Promise<number[] | undefined> {
  const chosen = SHIFTS.get(code);
  if (chosen) return chosen;
  const { default: proj4 } = await import("proj4");
  const listed: object = new proj4.Proj(`+proj=longlat +datum=EPSG_${code}`);
  if ("datum_params" in listed && Array.isArray(listed.datum_params)) return listed.datum_params.map(Number);
  const { towgs84 } = await registeredTerms({ GTModelTypeGeoKey: 2, GeographicTypeGeoKey: code });
  return towgs84?.split(",").map(Number);
}

/** GRS 1980 or WGS 84, whose datums are nearly all within two metres of each other. */
function isModern({ semiMajor, flattening }: Ellipsoid): boolean {
  return semiMajor === 6378137 && Math.abs(1 / flattening - 298.2572) < 1e-3;
}

function significant(shift: number[], ellipsoid: Ellipsoid): Crs["datumShift"] {
  if (!shift.every(Number.isFinite) || (shift.length !== 3 && shift.length !== 7)) return "unknown";
  // A shift of zero still changes the ellipsoid.
  const matters = shift.some((value) => value !== 0) || !(isModern(ellipsoid) || ellipsoid.flattening === 0);
  return matters ? shift : undefined;
}
