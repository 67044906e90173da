export interface Ellipsoid {
  semiMajor: number;
  flattening: number;
}

/** A coordinate reference system, as plain data that can be sent to a worker. */
export interface Crs {
  name: string;
  epsg?: number;
  kind: "geographic" | "projected";
  /** WKT 1, as GeoPackage and Shapefile store it. */
  wkt: string;
  /** Metres per unit if projected, radians per unit if geographic. */
  unit: number;
  /** What latitudes refer to. For Web Mercator that is WGS 84, though it projects them as if on a sphere. */
  ellipsoid: Ellipsoid;
  /** The projection alone, without the datum, as a PROJ string; absent if we cannot transform this CRS. */
  definition?: string;
  /** Degrees east of Greenwich; absent for Greenwich itself. */
  primeMeridian?: number;
  /** Helmert parameters to WGS 84; absent where the datum needs no shift. */
  datumShift?: number[] | "unknown";
}

/** GeoTIFF keys by their numeric id. */
export type GeoKeys = Record<number, number | number[] | string>;

export const WGS84: Ellipsoid = { semiMajor: 6378137, flattening: 1 / 298.257223563 };

export const DEGREE = Math.PI / 180;

/** The `+name=value` terms of a PROJ string. */
export function termsOf(definition: string): Record<string, string | undefined> {
  return Object.fromEntries(Array.from(definition.matchAll(/\+(\w+)=?(\S*)/g), ([, name, value]) => [name, value]));
}
