import type { Crs, Ellipsoid } from "./crs.js";
import { wellKnown } from "./well-known.js";
import { child, codeOf, nameOf, type WktNode } from "./wkt-tree.js";

/** Shifts for datums that proj4 lacks, or for which it has one that suits only a corner of their area. */
const SHIFTS = new Map([
  [4618, [-66.87, 4.37, -38.52]], // SAD69, for Brazil
  [4248, [-288, 175, -376]], // PSAD56, the mean
  [4162, [-115.8, 474.99, 674.11, 1.16, -2.31, -1.63, 6.43]], // Korean 1985
  [6990, [-48, 55, 52]], // the Israeli grid of 2012, which continues that of 1993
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
  // Shifts are listed under a datum's CRS on Greenwich.
  const own = Number(child(geographic, "PRIMEM")?.values[1]) ? undefined : codeOf(geographic);
  const code = own ?? (await codeOfDatumNamed(name)) ?? codeOf(geographic) ?? geographicCodeOf(codeOf(datum));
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

/** geotiff-geokeys-to-proj4 has shifts too, but some are reversed or belong to another datum, 400 m off. */
async function registeredShift(code: number): Promise<number[] | undefined> {
  const chosen = SHIFTS.get(code);
  if (chosen) return chosen;
  const proj4 = (await import("./catalogue.js")).requireProj4();
  const listed: object = new proj4.Proj(`+proj=longlat +datum=EPSG_${code}`);
  return "datum_params" in listed && Array.isArray(listed.datum_params) ? listed.datum_params.map(Number) : undefined;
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
