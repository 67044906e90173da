import { existsSync } from "node:fs";
import type { Crs } from "../../crs/crs.js";
import { layerInPixels } from "../../crs/in-pixels.js";
import { boxOf } from "../../crs/reach.js";
import { Failure } from "../../failure.js";
import { grouped } from "../../formats/geotiff/refusals.js";
import { readCrs } from "../../formats/read-crs.js";
import type { VectorLayer } from "../../formats/vector-layer.js";
import { type Affine, applyAffine } from "../../geometry/affine.js";
import { dimensionOf, GEOMETRY_TYPES, type Polygons } from "../../geometry/features.js";
import { didYouMean } from "../../legend/spelling.js";
import type { Grid } from "../../raster/grid.js";
import { countCrossings, type Spans, spansOf } from "../../raster/spans.js";
import type { Options } from "../options.js";

/** The pixels of an area of interest, and what to call it. */
export interface Aoi {
  name: string;
  spans: Spans;
  warnings: string[];
}

interface Area {
  crs?: Crs;
  features: Polygons & { types: Uint8Array };
}

const MOST_CROSSINGS = 50e6;
const POLYGON = GEOMETRY_TYPES.indexOf("Polygon");

function boxArea(typed: string, crs: Crs | undefined): Area {
  // With semicolons or spaces between the numbers, a comma is a decimal mark.
  const bare = typed.replace(/[[\]()]/g, "").trim();
  const spaced = bare.split(/,?[;\s]+/);
  const words = spaced.length === 4 ? spaced.map((word) => word.replace(",", ".")) : bare.split(",");
  const [west, south, typedEast, north] = words.map((word) => (word.trim() === "" ? Number.NaN : Number(word)));
  const east = crs?.kind === "geographic" && typedEast < west ? typedEast + (2 * Math.PI) / crs.unit : typedEast;
  const crossesFar = east !== typedEast && !(west > 0 && typedEast < 0);
  if (
    words.length !== 4 ||
    !Number.isFinite(west + south + east + north) ||
    west >= east ||
    south >= north ||
    crossesFar
  ) {
    throw new Failure(
      "usage",
      `--aoi ${JSON.stringify(typed)} is not a box.\nGive west,south,east,north, such as -63.5,-9.2,-63.1,-8.8, or a polygon file.`,
    );
  }
  const xy = Float64Array.of(west, south, east, south, east, north, west, north);
  const [ringStart, partStart, featureStart] = [4, 1, 1].map((count) => Uint32Array.of(0, count));
  return { crs, features: { xy, ringStart, partStart, featureStart, types: Uint8Array.of(POLYGON) } };
}

async function fileArea(
  path: string,
  name: string,
  wanted: string | undefined,
): Promise<Area & { warnings: string[] }> {
  const { layers, warnings } = await (await import("../../formats/read-layers.js")).readLayers(path);
  const isPolygon = (type: number) => dimensionOf(type) === 2;
  const candidates = layers.filter(({ features }: VectorLayer) => features.types.some(isPolygon));
  if (candidates.length === 0)
    throw new Failure("input", `${name} has no polygons.\nGive --aoi a polygon file or a box.`);
  const chosen = candidates.filter((layer) => layer.name.toLowerCase() === (wanted ?? layer.name).toLowerCase());
  if (chosen.length !== 1) {
    const names = candidates.map((layer) => layer.name);
    const cause = wanted
      ? `has no polygon layer "${wanted}".${didYouMean(wanted, names)}`
      : "has several polygon layers.";
    throw new Failure("usage", `${name} ${cause}\nChoose one with --aoi-layer: ${names.join(", ")}.`);
  }
  const [{ crs, features }] = chosen;
  return { crs, features: polygonsIn(features, isPolygon), warnings };
}

/** Points and lines enclose nothing, so they lose their type, and with it their place. */
function polygonsIn(features: Area["features"], isPolygon: (type: number) => boolean): Area["features"] {
  return { ...features, types: features.types.map((type) => (isPolygon(type) ? type : 0)) };
}

function extentText(xy: Float64Array): string {
  return boxOf(xy)
    .map((value) => Number(value.toPrecision(9)))
    .join(",");
}

/** The pixels of a raster whose centres lie in `typed`, a box or a polygon file. */
export async function readAoi(typed: string, options: Options, grid: Grid & { transform: Affine }): Promise<Aoi> {
  const given = options.aoiCrs === undefined ? undefined : await readCrs(options.aoiCrs, "--aoi-crs");
  const isBox = /^[\d\s.,;eE+()[\]-]+$/.test(typed) && /\d/.test(typed) && !existsSync(typed);
  const name = typed.replace(/\/\/.*@/, "//").replace(/(:\/\/.*?)\?.*/, "$1");
  const label = isBox ? `the box ${name}` : name;
  const area = isBox
    ? { ...boxArea(typed, given ?? grid.crs), warnings: [] }
    : await fileArea(typed, name, options.aoiLayer);
  const crs = given ?? area.crs;
  const { width, height } = grid;
  const placed = await layerInPixels({ crs, features: area.features }, grid, label);
  if (countCrossings(placed, height) > MOST_CROSSINGS) {
    throw new Failure(
      "limit",
      `the edges of ${label} cross rows of pixels more than ${grouped(MOST_CROSSINGS)} times.\nDissolve or simplify it first.`,
    );
  }
  const spans = spansOf(placed, width, height);
  if (!spans) {
    const corners = Float64Array.of(0, 0, width, 0, 0, height, width, height);
    applyAffine(grid.transform, corners);
    const where = (xy: Float64Array, system?: Crs) => `${extentText(xy)}${system ? ` in ${system.name}` : ""}`;
    throw new Failure(
      "input",
      `${label} holds the centre of no pixel of ${grid.name}: it spans ${where(area.features.xy, crs)}, and the raster ${where(corners, grid.crs)}.\n` +
        "If its coordinates are in another CRS, name that with --aoi-crs, such as EPSG:4326 for longitude and latitude.",
    );
  }
  const [left, top, right, bottom] = boxOf(placed.xy);
  const warnings = [...area.warnings, ...placed.warnings];
  const hasParts = (starts: Uint32Array, i: number) => starts[i + 1] > starts[i];
  const lost = area.features.types.some(
    (type, i) => type > 0 && hasParts(area.features.featureStart, i) && !hasParts(placed.featureStart, i),
  );
  if (lost || Math.max(-left, -top, right - width, bottom - height) > 1) {
    warnings.push(`${label} reaches beyond ${grid.name}, so the map and its areas cover only part of it.`);
  }
  return { name, spans, warnings };
}
