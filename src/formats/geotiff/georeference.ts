import type { Crs, GeoKeys } from "../../crs/crs.js";
import { Failure } from "../../failure.js";
import { type Affine, determinant } from "../../geometry/affine.js";
import type { RasterDescription } from "../../raster/raster.js";
import type { OpenSource } from "./byte-source.js";
import type { Directory } from "./directory.js";
import { damaged, unsupported } from "./refusals.js";
import { type Aux, brokenSidecar, decodeText, parseNumber, readWorldFile } from "./sidecars.js";
import { GeoKey, RasterType, Tag } from "./tags.js";
import { childNamed } from "./xml.js";

const MAX_KEYS = 256;

async function readGeoKeys(directory: Directory): Promise<GeoKeys | undefined> {
  const shorts = await directory.numbers(Tag.GeoKeyDirectory);
  if (shorts.length === 0) return undefined;
  const broken = () => damaged(directory.source.name, "the keys that give its coordinate system are incomplete");
  if (shorts.length < 4 || shorts[3] > MAX_KEYS || shorts.length < 4 + 4 * shorts[3]) throw broken();
  const doubles = await directory.numbers(Tag.GeoDoubleParams);
  const ascii = await directory.bytes(Tag.GeoAsciiParams);
  const keys: GeoKeys = {};
  for (let at = 4; at < 4 + 4 * shorts[3]; at += 4) {
    const [key, location, count, value] = shorts.subarray(at, at + 4);
    // Some writers end the list with an entry of zeros.
    if (key === 0) continue;
    if (location === 0) {
      keys[key] = value;
    } else if (location === Tag.GeoAsciiParams) {
      keys[key] = decodeText(ascii.subarray(value, value + count))
        .split("\0", 1)[0]
        .replace(/\|$/, "");
    } else {
      const store = location === Tag.GeoDoubleParams ? doubles : location === Tag.GeoKeyDirectory ? shorts : undefined;
      if (!store || count > MAX_KEYS || value + count > store.length) throw broken();
      keys[key] = count === 1 ? store[value] : [...store.subarray(value, value + count)];
    }
  }
  return keys;
}

async function taggedTransform(directory: Directory, warnings: string[]): Promise<Affine | undefined> {
  const scale = await directory.numbers(Tag.ModelPixelScale);
  const tie = await directory.numbers(Tag.ModelTiepoint);
  if (scale.length >= 2 && scale[0] !== 0 && scale[1] !== 0 && tie.length >= 6) {
    if (scale[1] < 0) {
      warnings.push(`${directory.source.name} has a negative pixel height. It is read as north-up, as GDAL reads it.`);
    }
    const [width, height] = [scale[0], Math.abs(scale[1])];
    return [tie[3] - tie[0] * width, width, 0, tie[4] + tie[1] * height, 0, -height];
  }
  const matrix = await directory.numbers(Tag.ModelTransformation);
  return matrix.length === 16 ? [matrix[3], matrix[0], matrix[1], matrix[7], matrix[4], matrix[5]] : undefined;
}

export function auxTransform(aux: Aux): Affine | undefined {
  const element = childNamed(aux.dataset, "GeoTransform");
  if (!element) return undefined;
  const t = element.text.split(",").flatMap((word) => parseNumber(word) ?? []);
  if (t.length !== 6) throw brokenSidecar(aux.name, "its GeoTransform is not six numbers");
  return [t[0], t[1], t[2], t[3], t[4], t[5]];
}

function centresToCorners(t: Affine): Affine {
  return [t[0] - (t[1] / 2 + t[2] / 2), t[1], t[2], t[3] - (t[4] / 2 + t[5] / 2), t[4], t[5]];
}

function refuseControlPoints(directory: Directory, aux: Aux): void {
  const points = directory.count(Tag.ModelTiepoint) > 0 || childNamed(aux.dataset, "GCPList");
  if (!points && directory.count(Tag.RpcCoefficients) === 0) return;
  const feature = `georeferencing by ${points ? "ground control points" : "RPC coefficients"} alone`;
  throw unsupported(directory.source.name, feature, 'Put it on a grid with "gdalwarp -r near".');
}

/** GDAL writes WKT here, and reads a code or a PROJ string too. */
export async function auxCrs({ name, dataset }: Aux): Promise<Crs | undefined> {
  const text = childNamed(dataset, "SRS")?.text.trim();
  if (!text) return undefined;
  const crs = await (await import("../../crs/text.js")).crsFromText(text, name);
  if (crs) return crs;
  throw new Failure("input", `${name} has an SRS that is no CRS.\nGive the right one with --crs, such as EPSG:32720.`);
}

/** The files of a mosaic have the same keys, and looking them up can take longer than opening a file. */
let lastKeys: { text: string; crs?: Crs } | undefined;

async function readCrs(name: string, aux: Aux, geoKeys?: GeoKeys): Promise<{ crs?: Crs; geoKeys?: GeoKeys }> {
  const crs = await auxCrs(aux);
  if (crs || !geoKeys) return crs ? { crs } : {};
  const text = JSON.stringify(geoKeys);
  if (lastKeys?.text !== text) {
    lastKeys = { text, crs: await (await import("../../crs/geokeys.js")).crsFromGeoKeys(geoKeys, name) };
  }
  return { crs: lastKeys.crs, geoKeys };
}

/** Takes its sources in GDAL's order: the .aux.xml, then the tags, then a world file. */
export async function readGeoreference(
  directory: Directory,
  aux: Aux,
  open: OpenSource,
  crs?: Crs,
): Promise<Pick<RasterDescription, "transform" | "crs" | "geoKeys" | "warnings">> {
  const { name } = directory.source;
  const warnings: string[] = [];
  const geoKeys = await readGeoKeys(directory);
  let tagged = await taggedTransform(directory, warnings);
  if (tagged && geoKeys?.[GeoKey.RasterType] === RasterType.PixelIsPoint) tagged = centresToCorners(tagged);
  const transform = auxTransform(aux) ?? tagged ?? (await readWorldFile(open, name));
  if (!transform) refuseControlPoints(directory, aux);
  else if (![...transform, determinant(transform), 1 / determinant(transform)].every(Number.isFinite)) {
    throw damaged(name, `its geotransform (${transform.join(", ")}) gives its pixels no place or no area`);
  }
  return { transform, ...(crs ? { crs } : await readCrs(name, aux, geoKeys)), warnings };
}
