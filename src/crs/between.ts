import { type Crs, termsOf } from "./crs.js";
import { type LonLat, lonLatOf } from "./lonlat.js";
import type { Point } from "./projection.js";
import { child, nameOf, parseWkt } from "./wkt-tree.js";

/** Between two CRSs. Points change in place, to NaN where there is no answer. */
export interface Transformation {
  forward(point: Point): void;
  inverse(point: Point): void;
  /** The longitude at which the two sides of a world map in the target CRS meet. */
  seam: number;
  warnings: string[];
}

const near = (a: number, b: number): boolean => Math.abs(a - b) <= 1e-9 * Math.max(1, Math.abs(a));

function datumNameOf({ wkt }: Crs): string {
  const root = parseWkt(wkt);
  const name = nameOf(child(child(root, "GEOGCS") ?? root, "DATUM"));
  return name.replace(/^D_|[\W_]/g, "").toLowerCase();
}

function isSameDatum(a: Crs, b: Crs): boolean {
  const alike =
    near(a.ellipsoid.semiMajor, b.ellipsoid.semiMajor) &&
    near(a.ellipsoid.flattening, b.ellipsoid.flattening) &&
    String(a.datumShift) === String(b.datumShift);
  return alike && (a.datumShift !== "unknown" || datumNameOf(a) === datumNameOf(b));
}

/** True if coordinates mean the same in both, however each is spelled. */
export function isSameCrs(a: Crs, b: Crs): boolean {
  if (a.wkt === b.wkt || (a.epsg !== undefined && a.epsg === b.epsg)) return true;
  if (!a.definition || !b.definition || !isSameDatum(a, b) || !near(a.unit, b.unit)) return false;
  const [ours, theirs] = [termsOf(a.definition), termsOf(b.definition)];
  const agrees = (term: string) => {
    const neutral = term === "k_0" ? 1 : 0;
    if (ours[term] === theirs[term]) return true;
    return (
      ours[term] !== "" && theirs[term] !== "" && near(Number(ours[term] ?? neutral), Number(theirs[term] ?? neutral))
    );
  };
  return near(a.primeMeridian ?? 0, b.primeMeridian ?? 0) && Object.keys({ ...ours, ...theirs }).every(agrees);
}

/** What a user must know when coordinates in this CRS are taken to or from another datum. */
export function datumWarnings({ name, datumShift }: Crs): string[] {
  if (!Array.isArray(datumShift)) return [];
  return [
    `${name} is on a local datum, which landvec shifts by one set of parameters for its whole area, with no grid. ` +
      'Positions can be off by metres, and in places by hundreds; where that matters, transform with "ogr2ogr -t_srs".',
  ];
}

/** The two halves of a transformation. On one datum no shift is needed, known or not. */
export function lonLatOfBoth(from: Crs, to: Crs): Promise<LonLat[]> {
  const ends = isSameDatum(from, to) ? [from, to].map((crs) => ({ ...crs, datumShift: undefined })) : [from, to];
  return Promise.all(ends.map(lonLatOf));
}

/** Undefined if there is nothing to do. Refuses a CRS that we cannot transform. */
export async function transformationOf(from: Crs, to: Crs): Promise<Transformation | undefined> {
  if (isSameCrs(from, to)) return undefined;
  const [source, target] = await lonLatOfBoth(from, to);
  return {
    forward(point) {
      source.toLonLat(point);
      if (!Number.isNaN(point.x)) target.fromLonLat(point);
    },
    inverse(point) {
      target.toLonLat(point);
      if (!Number.isNaN(point.x)) source.fromLonLat(point);
    },
    seam: target.seam,
    warnings: isSameDatum(from, to) ? [] : [from, to].flatMap(datumWarnings),
  };
}
