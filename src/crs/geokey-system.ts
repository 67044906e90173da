import type { GeoKeys } from "./crs.js";
import { geographicCodeOf } from "./datum.js";
import { registeredCrs, registeredMeridian, registeredTerms, registeredUnit } from "./registry.js";
import { METRE, wellKnown } from "./well-known.js";
import { child, node, type WktNode } from "./wkt-tree.js";

export const KEY = {
  modelType: 1024,
  citation: 1026,
  geographicCrs: 2048,
  geographicCitation: 2049,
  datum: 2050,
  primeMeridian: 2051,
  angularUnit: 2054,
  angularUnitSize: 2055,
  ellipsoid: 2056,
  semiMajor: 2057,
  semiMinor: 2058,
  inverseFlattening: 2059,
  primeMeridianLongitude: 2061,
  toWgs84: 2062,
  projectedCrs: 3072,
  projectedCitation: 3073,
  conversion: 3074,
  method: 3075,
  linearUnit: 3076,
  linearUnitSize: 3077,
} as const;

const USER_DEFINED = 32767;

const UNITS = new Map<number, [name: string, size: number]>([
  [9002, ["foot", 0.3048]],
  [9003, ["US survey foot", 1200 / 3937]],
  [9101, ["radian", 1]],
  [9103, ["arc-minute", Math.PI / 10800]],
  [9104, ["arc-second", Math.PI / 648000]],
  [9105, ["grad", Math.PI / 200]],
  [9106, ["gon", Math.PI / 200]],
]);

export function numberAt(keys: GeoKeys, key: number): number | undefined {
  const [value] = [keys[key]].flat();
  return typeof value === "number" && Number.isFinite(value) ? value : undefined;
}

/** The EPSG code in a key; undefined if it is absent or user-defined. */
export function codeAt(keys: GeoKeys, key: number): number | undefined {
  const code = numberAt(keys, key);
  return code === 0 || code === USER_DEFINED ? undefined : code;
}

export function textAt(keys: GeoKeys, key: number): string {
  const value = keys[key];
  return typeof value === "string" ? value.replace(/[|\0]$/, "") : "";
}

/** Undefined if the keys state no unit. */
export async function linearUnitOf(keys: GeoKeys): Promise<WktNode | undefined> {
  const code = codeAt(keys, KEY.linearUnit);
  if (code === 9001) return METRE;
  if (code === undefined) {
    const size = numberAt(keys, KEY.linearUnitSize);
    return size ? node("UNIT", "unknown", size) : undefined;
  }
  const known = code < 9100 ? UNITS.get(code) : undefined;
  if (known) return node("UNIT", ...known);
  return node("UNIT", "unknown", await registeredUnit(code));
}

/** The GEOGCS node that the keys describe. Where they give no ellipsoid it is WGS 84's, as in GDAL. */
export async function geographicOf(keys: GeoKeys): Promise<WktNode> {
  const registered = async (code: number | undefined) => {
    const tree = code === undefined ? undefined : (await registeredCrs(code))?.tree;
    return tree?.keyword === "GEOGCS" ? tree : undefined;
  };
  const whole = await registered(codeAt(keys, KEY.geographicCrs));
  if (whole) return whole;

  // GDAL and Esri keep the names in the citation, as "GCS Name = ...|Datum = ...|".
  const citation = textAt(keys, KEY.geographicCitation);
  const cited = (part: string) => new RegExp(`${part} = ([^|]+)`).exec(citation)?.[1];
  const datumCode = codeAt(keys, KEY.datum);
  const base = await registered(geographicCodeOf(datumCode));
  const spheroid = () => spheroidOf(keys, cited("Ellipsoid") ?? "unnamed");
  const datumName = cited("Datum") ?? (datumCode === undefined ? "unknown" : `EPSG:${datumCode}`);
  const datum = child(base, "DATUM") ?? node("DATUM", datumName, await spheroid());
  const shift = keys[KEY.toWgs84];
  if (!base && Array.isArray(shift)) datum.values.push(node("TOWGS84", ...[...shift, 0, 0, 0, 0].slice(0, 7)));

  const unitCode = codeAt(keys, KEY.angularUnit);
  const ownSize = unitCode === undefined ? numberAt(keys, KEY.angularUnitSize) : undefined;
  const unit = ownSize ? ["unknown", ownSize] : (UNITS.get(unitCode ?? 0) ?? ["degree", 0.0174532925199433]);
  const longitude = await primeMeridianOf(keys, base);
  const meridian = node("PRIMEM", cited("Primem") ?? (longitude === 0 ? "Greenwich" : "unnamed"), longitude);
  const name = cited("GCS Name") ?? (citation.includes(" = ") ? "" : citation);
  return node("GEOGCS", name || "unknown", datum, meridian, node("UNIT", ...unit));
}

async function spheroidOf(keys: GeoKeys, name: string): Promise<WktNode> {
  let a = numberAt(keys, KEY.semiMajor);
  let b = numberAt(keys, KEY.semiMinor);
  const code = codeAt(keys, KEY.ellipsoid);
  if (a === undefined && code !== undefined) {
    const terms = await registeredTerms({ GTModelTypeGeoKey: 2, GeogEllipsoidGeoKey: code });
    [a, b] = [Number(terms.a), Number(terms.b)];
  }
  if (a === undefined) return child(child(wellKnown(4326), "DATUM"), "SPHEROID") ?? node("SPHEROID");
  return node(
    "SPHEROID",
    name,
    a,
    numberAt(keys, KEY.inverseFlattening) ?? (b === undefined || b === a ? 0 : a / (a - b)),
  );
}

/** In degrees. */
async function primeMeridianOf(keys: GeoKeys, base: WktNode | undefined): Promise<number> {
  const code = codeAt(keys, KEY.primeMeridian);
  if (code === undefined) {
    return numberAt(keys, KEY.primeMeridianLongitude) ?? Number(child(base, "PRIMEM")?.values[1] ?? 0);
  }
  return code === 8901 ? 0 : registeredMeridian(code);
}
