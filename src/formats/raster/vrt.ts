import { dirname, isAbsolute, join } from "node:path";
import type { Crs } from "../../crs/crs.js";
import { Failure } from "../../failure.js";
import { intersection, type Window } from "../../geometry/affine.js";
import { GRID_TOLERANCE } from "../../raster/grid.js";
import type { Piece } from "../../raster/mosaic.js";
import type { RasterDescription } from "../../raster/raster.js";
import { readClasses } from "../geotiff/classes.js";
import { refuseMissingBand } from "../geotiff/contents.js";
import { auxCrs, auxTransform } from "../geotiff/georeference.js";
import { damaged, grouped, refuseHuge, unsupported } from "../geotiff/refusals.js";
import { parseNumber } from "../geotiff/sidecars.js";
import { childNamed, childrenNamed, MAX_ELEMENTS, parseXml, type XmlElement } from "../geotiff/xml.js";
import { isUrl, nameOf, sibling, urlOf } from "./address.js";
import type { RasterFile } from "./file.js";

export interface Vrt {
  width: number;
  height: number;
  nodata?: number;
  pieces: Piece<RasterFile>[];
  describe(crs?: Crs): Promise<RasterDescription>;
}

const WAY_OUT = 'Write it out with "gdal_translate -co TILED=YES -co COMPRESS=DEFLATE".';
const SOURCES = ["SimpleSource", "ComplexSource"];
/** The elements that we apply, or that change no pixel. Any other is refused. */
const OF_DATASET = ["SRS", "GeoTransform", "Metadata", "VRTRasterBand", "OverviewList", "Description"];
const OF_BAND = [
  ...SOURCES,
  ..."NoDataValue HideNoDataValue ColorInterp ColorTable CategoryNames GDALRasterAttributeTable".split(" "),
  ..."Description Metadata UnitType Offset Scale Overview Histograms".split(" "),
];
const OF_SOURCE = "SourceFilename SourceBand SourceProperties SrcRect DstRect NODATA UseMaskBand".split(" ");
const NEUTRAL = new Map(Object.entries({ ScaleOffset: 0, ScaleRatio: 1 }));

/** Reads a GDAL VRT that only places files' pixels side by side. `nodata` overrides its own, as `band` does the first. */
export function parseVrt(text: string, { location, band: asked, nodata: given }: RasterFile): Vrt {
  const name = nameOf(location);
  const dataset = parseXml(text);
  if (dataset?.name !== "VRTDataset") {
    throw damaged(name, `it is not well-formed XML of at most ${grouped(MAX_ELEMENTS)} elements`);
  }
  const refuse = (feature: string) => unsupported(name, feature.slice(0, 200), WAY_OUT);
  function expectOnly({ attributes, children }: XmlElement, known: string[]): void {
    const { subClass } = attributes;
    if (subClass !== undefined && subClass !== "VRTSourcedRasterBand") throw refuse(subClass);
    const other = children.find((each) => !known.includes(each.name) && NEUTRAL.get(each.name) !== Number(each.text));
    if (other) throw refuse(`<${other.name}>`);
  }
  function numberIn(parent: XmlElement, tag: string): number | undefined {
    const element = childNamed(parent, tag);
    const value = element && parseNumber(element.text);
    if (element && value === undefined) throw damaged(name, `its ${tag} is not a number`);
    return value;
  }

  expectOnly(dataset, OF_DATASET);
  const [width, height] = [dataset.attributes.rasterXSize, dataset.attributes.rasterYSize].map(Number);
  if (![width, height].every((size) => Number.isInteger(size) && size > 0)) throw damaged(name, "it has no size");
  refuseHuge(name, width, height);
  const bands = childrenNamed(dataset, "VRTRasterBand");
  if (bands.length === 0) throw damaged(name, "it has no band");
  refuseMissingBand(name, bands.length, asked);
  const band = bands[(asked ?? 1) - 1];
  expectOnly(band, OF_BAND);
  const { dataType = "Byte" } = band.attributes;
  const colours = bands.map((each) => childNamed(each, "ColorInterp")?.text.trim());
  if (colours.includes("Alpha") && !text.includes("UseMaskBand") && band !== bands.at(-1))
    throw refuse("an alpha band");
  if (asked === undefined && colours.slice(0, 3).join() === "Red,Green,Blue") {
    throw new Failure("input", `${name} is an RGB image, not a class map.\nClassify it first, or choose a --band.`);
  }
  const own = numberIn(band, "NoDataValue");
  const nodata = given ?? (numberIn(band, "HideNoDataValue") ? undefined : own);

  function rectangle(source: XmlElement, tag: string): Window | undefined {
    const { attributes } = childNamed(source, tag) ?? {};
    if (!attributes) return undefined;
    const terms = ["xOff", "yOff", "xSize", "ySize"].map((key) => Number(attributes[key]));
    if (!terms.every((term) => Math.abs(term) < 2 ** 31)) throw damaged(name, `a ${tag} is not four numbers`);
    const [x, y, width, height] = terms.map((term) => Math.round(term) + 0);
    if (terms.every((term) => Math.abs(term - Math.round(term)) <= GRID_TOLERANCE)) return { x, y, width, height };
    throw refuse(`resampling (a ${tag} of ${terms.join(", ")} is not on whole pixels)`);
  }

  const pieces = band.children.flatMap((source): Piece<RasterFile>[] => {
    if (!SOURCES.includes(source.name)) return [];
    expectOnly(source, OF_SOURCE);
    const [from, to] = [rectangle(source, "SrcRect"), rectangle(source, "DstRect")];
    if (!from !== !to) throw refuse("a source with only one of SrcRect and DstRect");
    if (from?.width !== to?.width || from?.height !== to?.height) {
      throw refuse(`resampling (${from?.width} x ${from?.height} pixels to ${to?.width} x ${to?.height})`);
    }
    const number = childNamed(source, "SourceBand")?.text.trim() ?? "1";
    if (!/^[1-9]\d*$/.test(number)) throw refuse(`the source band "${number}"`);
    const whole = { x: 0, y: 0, width, height };
    const place = intersection(to ?? whole, whole);
    if (!place) return [];
    // Only NODATA makes a value transparent, whatever the file's own tag says.
    const hidden = source.name === "ComplexSource" ? numberIn(source, "NODATA") : undefined;
    const file = {
      location: locate(childNamed(source, "SourceFilename"), location, refuse),
      band: Number(number),
      nodata: (hidden === own && own !== undefined ? (given ?? own) : hidden) ?? Number.NaN,
      within: { name, dataType },
    };
    const [column, row] = from && to ? [from.x + place.x - to.x, from.y + place.y - to.y] : [0, 0];
    return [{ ...place, file, column, row }];
  });

  const rounded = dataType === "Float32" && nodata !== undefined ? Math.fround(nodata) : nodata;
  return {
    width,
    height,
    nodata: Number.isNaN(rounded) ? undefined : rounded,
    pieces,
    async describe(crs) {
      const aux = { name, dataset, band };
      const classes = await readClasses(name, aux);
      if (asked === undefined && colours.filter((colour) => colour !== "Alpha").length > 1) {
        classes.warnings.push(`${name} has ${bands.length} bands. Band 1 is read; choose another with --band.`);
      }
      const stored = { format: "VRT", bands: bands.length };
      return { transform: auxTransform(aux), crs: crs ?? (await auxCrs(aux)), stored, ...classes };
    },
  };
}

/** A VRT on a server may name files on that server only, and never this machine's. */
function locate(element: XmlElement | undefined, vrt: string, refuse: (feature: string) => Failure): string {
  const path = element?.text.trim();
  if (!path || path.includes("\0")) throw refuse("a source with no SourceFilename");
  const special = isUrl(path) ? undefined : /^(\/vsi\w+|\w{2,}:|<VRTDataset)/.exec(path)?.[0];
  if (special) throw refuse(`a source of the kind "${special}"`);
  const isRelative = Number(element?.attributes.relativeToVRT ?? element?.attributes.relativetoVRT) === 1;
  const base = urlOf(vrt);
  if (!base) return isRelative && !isUrl(path) && !isAbsolute(path) ? join(dirname(vrt), path) : path;
  const url = urlOf(path);
  if (url?.origin === base.origin) return url.search ? url.href : sibling(base, url.href).href;
  if (url || !isRelative) throw refuse(`a source that is not on its own server (${nameOf(path)})`);
  return sibling(base, `./${path.split(/[\\/]/).map(encodeURIComponent).join("/")}`).href;
}
