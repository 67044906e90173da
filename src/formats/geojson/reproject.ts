import { type Crs, DEGREE } from "../../crs/crs.js";
import { lonLatOf } from "../../crs/lonlat.js";
import { Failure } from "../../failure.js";
import { addVertex, closeRing, type Rings } from "./rings.js";

/** Takes rings to WGS 84, counted in whole steps of the last decimal so that later comparisons are exact. */
export interface Reprojection {
  decimals: number;
  /** Steps in 180 degrees. */
  halfTurn: number;
  /** Where the sides of a world map meet, in steps from -180 degrees up to 180. */
  seam: number;
  /** True if boundaries beyond the sides of the map fold onto the seam. */
  folds: boolean;
  /** Adds a ring, with longitudes from -180 degrees up to 180, and returns its index as `closeRing` does. */
  addRing(rings: Rings, xy: Float64Array, from: number, to: number): number;
  /** The same for a line or a point. */
  addLine(rings: Rings, xy: Float64Array, from: number, to: number): number;
}

/** A point in the CRS and in degrees. */
interface Place {
  sourceX: number;
  sourceY: number;
  x: number;
  y: number;
}

/** Shares of the precision. Rounding gets far less than it could, because it decides the areas of small polygons. */
const BEND = 1 / 8;
const ROUNDING = 1 / 1000;
/** In metres. No transform is this smooth, so halving an edge further would chase noise. */
const LEAST_BEND = 1e-4;
const DEEPEST = 40;
const FEWEST_DECIMALS = 8;
/** With more, 180 degrees in steps would pass the whole numbers that a double holds. */
const MOST_DECIMALS = 13;

export async function reprojectionOf(crs: Crs, precision: number): Promise<Reprojection> {
  const { toLonLat, linear, seam, folds } = await lonLatOf(crs);
  const radius = crs.ellipsoid.semiMajor;
  const metres = crs.kind === "geographic" ? crs.unit * radius : crs.unit;
  const tolerance = Math.max(LEAST_BEND, precision * metres * BEND);
  const wanted = Math.ceil(Math.log10((DEGREE * radius) / (precision * metres * ROUNDING)));
  const decimals = Math.max(FEWEST_DECIMALS, Math.min(MOST_DECIMALS, wanted));
  const steps = Number(`1e${decimals}`);
  const halfTurn = 180 * steps;
  // An edge with an inflection, as across the equator, passes through its chord's middle and bends all the same.
  const longest = Math.cbrt(tolerance * radius * radius);
  const place = (): Place => ({ sourceX: 0.5, sourceY: 0.5, x: 0.5, y: 0.5 });
  const middles = Array.from({ length: DEEPEST }, place);
  const ends = [place(), place()];

  const refuse = ({ sourceX, sourceY }: Place, cause: string) =>
    new Failure(
      "input",
      `cannot write GeoJSON: a boundary at ${sourceX}, ${sourceY} in ${crs.name} ${cause}.\n` +
        "Write a GeoPackage, which keeps the CRS.",
    );

  const locate = (target: Place, x: number, y: number) => {
    target.sourceX = target.x = x;
    target.sourceY = target.y = y;
    toLonLat(target);
    if (Number.isNaN(target.x)) throw refuse(target, "is off the globe");
    return target;
  };

  const wrap = (longitude: number) => {
    const rounded = Math.round(longitude * steps);
    if (Math.abs(rounded) < halfTurn) return rounded;
    return rounded - 2 * halfTurn * Math.floor((rounded + halfTurn) / (2 * halfTurn));
  };

  /** Adds the points strictly between the ends. Every test is symmetric in them, so neighbours get the same points. */
  const densify = (rings: Rings, a: Place, b: Place, depth: number): void => {
    const length = Math.sqrt((a.sourceX - b.sourceX) ** 2 + (a.sourceY - b.sourceY) ** 2) * metres;
    // Later steps take an edge to go the shorter way round the globe.
    const wide = Math.abs(linear ? b.x - a.x : eastward(a.x, b.x)) > 90;
    if (!wide) {
      // Meridians converge by tan(latitude) / radius, which is under 58 / (degrees from the pole); a bend is an eighth.
      const fromPole = 90 - Math.max(Math.abs(a.y), Math.abs(b.y));
      if (linear || length < tolerance || length * length * 58 < tolerance * radius * fromPole) return;
    }
    if (depth === DEEPEST || (wide && !linear && length < LEAST_BEND)) throw refuse(a, "passes through the pole");
    const middle = locate(middles[depth], (a.sourceX + b.sourceX) / 2, (a.sourceY + b.sourceY) / 2);
    if (!wide && length < longest && bend(a, middle, b) * length <= tolerance) return;
    densify(rings, a, middle, depth + 1);
    addVertex(rings, wrap(middle.x), Math.round(middle.y * steps));
    densify(rings, middle, b, depth + 1);
  };

  /** Goes on to the vertex `last`, which is the first again if it is `to`, and returns it without adding it. */
  const follow = (rings: Rings, xy: Float64Array, from: number, to: number, last: number): Place => {
    let here = locate(ends[from & 1], xy[2 * from], xy[2 * from + 1]);
    for (let i = from + 1; i <= last; i++) {
      const at = 2 * (i < to ? i : from);
      const next = locate(ends[i & 1], xy[at], xy[at + 1]);
      addVertex(rings, wrap(here.x), Math.round(here.y * steps));
      densify(rings, here, next, 0);
      here = next;
    }
    return here;
  };

  return {
    decimals,
    halfTurn,
    seam: wrap(seam),
    folds,
    addRing(rings, xy, from, to) {
      follow(rings, xy, from, to, to);
      return closeRing(rings);
    },
    addLine(rings, xy, from, to) {
      const end = follow(rings, xy, from, to, to - 1);
      addVertex(rings, wrap(end.x), Math.round(end.y * steps));
      return rings.starts.push(rings.vertices) - 2;
    },
  };
}

function eastward(from: number, to: number): number {
  const difference = to - from;
  return Math.abs(difference) > 180 ? difference - 360 * Math.sign(difference) : difference;
}

/** How far an edge's middle lies from its chord in longitude and latitude, as a share of the chord's length. */
function bend(a: Place, middle: Place, b: Place): number {
  const shrink = Math.cos(middle.y * DEGREE);
  const ax = eastward(middle.x, a.x) * shrink;
  const bx = eastward(middle.x, b.x) * shrink;
  const ay = a.y - middle.y;
  const by = b.y - middle.y;
  return Math.abs(ax * by - ay * bx) / ((ax - bx) ** 2 + (ay - by) ** 2) || 0;
}
