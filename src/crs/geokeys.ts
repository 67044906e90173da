import { Failure } from "../failure.js";
import type { Crs, GeoKeys } from "./crs.js";
import { findEpsg } from "./epsg.js";
import { codeAt, geographicOf, KEY, linearUnitOf, numberAt, textAt } from "./geokey-system.js";
import { chooseMethod, type Parameters, projectionNodes } from "./methods.js";
import { nodesOfTerms, registeredTerms } from "./registry.js";
import { METRE } from "./well-known.js";
import { crsFromTree } from "./wkt.js";
import { child, children, epsgAuthority, nameOf, node, parseWkt, type WktNode } from "./wkt-tree.js";

const GEOGRAPHIC_MODEL = 2;

/** As GDAL describes a GeoTIFF's geographic CRS. Coordinates are stored longitude first all the same. */
const LATITUDE_FIRST = [node("AXIS", "Latitude", node("NORTH")), node("AXIS", "Longitude", node("EAST"))];

/** Writers disagree on which key holds a parameter: that of the natural origin, the false origin or the centre. */
const PARAMETER_KEYS = {
  lat_0: [3081, 3085, 3089],
  lon_0: [3095, 3080, 3084, 3088],
  lat_1: [3078],
  lat_2: [3079],
  k_0: [3092, 3093],
  alpha: [3094],
  gamma: [3096],
  x_0: [3082, 3090, 3086],
  y_0: [3083, 3091, 3087],
};

/** Lambert's conic with two parallels has a false origin, which comes first where a writer gave both. */
const FALSE_ORIGIN = { method: 8, keys: { lat_0: [3085], lon_0: [3084], x_0: [3086], y_0: [3087] } };

/** Undefined if the keys name no CRS. `file` names their source in messages. */
export async function crsFromGeoKeys(keys: GeoKeys, file = "the raster"): Promise<Crs | undefined> {
  const model = numberAt(keys, KEY.modelType);
  const has = (...ids: number[]) => ids.some((id) => codeAt(keys, id) !== undefined);
  const projected = model !== GEOGRAPHIC_MODEL && has(KEY.projectedCrs, KEY.conversion, KEY.method);
  const geographic = model === GEOGRAPHIC_MODEL || (model === undefined && !projected && has(KEY.geographicCrs));
  const unit = geographic ? undefined : await linearUnitOf(keys);

  const code = codeAt(keys, geographic ? KEY.geographicCrs : KEY.projectedCrs);
  const registered = code === undefined ? undefined : await findEpsg(code);
  if (registered) return unit && registered.kind === "projected" ? inUnit(registered, unit) : registered;

  let tree = citedTree(keys);
  if (geographic) tree ??= node("GEOGCS", ...(await geographicOf(keys)).values, ...LATITUDE_FIRST);
  else if (has(KEY.conversion, KEY.method)) tree ??= await projectedOf(keys, unit ?? METRE);
  else if (code !== undefined) tree ??= node("LOCAL_CS", `EPSG:${code}`, unit ?? METRE);
  else if (unit && unit !== METRE) tree ??= node("LOCAL_CS", citedName(keys), unit);
  if (!tree) return undefined;
  // A code newer than our tables still means something to the programs that read our output.
  if (code !== undefined && !child(tree, "AUTHORITY")) tree.values.push(epsgAuthority(code));

  const crs = await crsFromTree(tree);
  if (crs) return crs;
  throw new Failure("input", `${file} has a CRS with an impossible unit or ellipsoid.\nGive the right one with --crs.`);
}

/** What GeoTIFF has no keys for, such as Mollweide, GDAL and Esri write as WKT in a citation. */
function citedTree(keys: GeoKeys): WktNode | undefined {
  for (const key of [KEY.projectedCitation, KEY.citation, KEY.geographicCitation]) {
    const wkt = /ESRI PE String = (.*)/s.exec(textAt(keys, key))?.[1];
    const tree = wkt === undefined ? undefined : parseWkt(wkt);
    // The geographic citation of a projected CRS holds only its base.
    const wanted = numberAt(keys, KEY.modelType) === GEOGRAPHIC_MODEL || key !== KEY.geographicCitation;
    if (tree?.keyword === "PROJCS" || (tree?.keyword === "GEOGCS" && wanted)) return tree;
  }
  return undefined;
}

function citedName(keys: GeoKeys): string {
  const citation = textAt(keys, KEY.citation) || textAt(keys, KEY.projectedCitation);
  return (
    /(?:PCS|Projection) Name = ([^|\n]+)/.exec(citation)?.[1] ?? (/^[^=\n]+$/.test(citation) ? citation : "unnamed")
  );
}

async function projectedOf(keys: GeoKeys, unit: WktNode): Promise<WktNode> {
  const methodCode = codeAt(keys, KEY.method);
  const conversion = codeAt(keys, KEY.conversion);
  const projection =
    methodCode === undefined
      ? await conversionNodes(conversion ?? 0, Number(unit.values[1]))
      : methodNodes(keys, methodCode);
  const unknown = node("PROJECTION", methodCode ? `GeoTIFF_method_${methodCode}` : `EPSG_conversion_${conversion}`);
  const geographic = await geographicOf(keys);
  if (projection && /^D_/.test(nameOf(child(geographic, "DATUM")))) spellGridAngleAsEsri(projection);
  return node("PROJCS", citedName(keys), geographic, ...(projection ?? [unknown]), unit);
}

/** Once GDAL sees a datum with an Esri name, it ignores its own spelling of this method's grid angle. */
function spellGridAngleAsEsri([method, ...parameters]: WktNode[]): void {
  const angle = parameters.find((parameter) => nameOf(parameter) === "rectified_grid_angle");
  if (!angle || nameOf(method) !== "Hotine_Oblique_Mercator_Azimuth_Center") return;
  method.values[0] = "Rectified_Skew_Orthomorphic_Center";
  angle.values[0] = "XY_Plane_Rotation";
}

function methodNodes(keys: GeoKeys, code: number): WktNode[] | undefined {
  const preferred: Record<string, number[]> = code === FALSE_ORIGIN.method ? FALSE_ORIGIN.keys : {};
  const given: Parameters = {};
  for (const [term, ids] of Object.entries(PARAMETER_KEYS)) {
    given[term] = [...(preferred[term] ?? []), ...ids]
      .map((id) => numberAt(keys, id))
      .find((value) => value !== undefined);
  }
  // Older writers give Mercator's latitude of true scale as its origin.
  if (chooseMethod(code, given)?.proj === "merc" && given.lat_0) given.lat_1 ??= given.lat_0;
  const method = chooseMethod(code, given);
  return method && projectionNodes(method, given);
}

/** A projection given by its EPSG code, with no datum. Nearly always a UTM zone. */
async function conversionNodes(code: number, unit: number): Promise<WktNode[] | undefined> {
  const zone = code % 100;
  if (code < 16001 || code > 16160 || zone < 1 || zone > 60) {
    return nodesOfTerms(await registeredTerms({ GTModelTypeGeoKey: 1, ProjectionGeoKey: code }), unit);
  }
  const utm = { proj: "tmerc", lon_0: `${zone * 6 - 183}`, k_0: "0.9996", x_0: "5e5", y_0: code > 16100 ? "1e7" : "0" };
  return nodesOfTerms(utm, unit);
}

/** A unit key overrides the unit of the EPSG code beside it, as in GDAL. The result no longer has that code. */
async function inUnit(crs: Crs, unit: WktNode): Promise<Crs> {
  const ratio = crs.unit / Number(unit.values[1]);
  const tree = parseWkt(crs.wkt);
  if (!tree || !(Math.abs(ratio - 1) > 1e-9)) return crs;
  for (const parameter of children(tree, "PARAMETER")) {
    if (/^false_/i.test(nameOf(parameter))) parameter.values[1] = Number(parameter.values[1]) * ratio;
  }
  const kept = children(tree, "GEOGCS", "PROJECTION", "PARAMETER");
  const name = `${crs.name} (${nameOf(unit)})`;
  return (await crsFromTree(node("PROJCS", name, ...kept, unit, ...children(tree, "EXTENSION")))) ?? crs;
}
