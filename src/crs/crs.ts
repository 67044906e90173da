/** A coordinate reference system, as plain data that can be sent to a worker. */
export interface Crs {
  name: string;
  epsg?: number;
  kind: "geographic" | "projected";
  /** WKT 1, as GeoPackage and Shapefile store it. */
  wkt: string;
  /** Metres per unit if projected, radians per unit if geographic. */
  unit: number;
  ellipsoid: { semiMajor: number; flattening: number };
  /** A definition that proj4 takes; absent if we cannot transform this CRS. */
  definition?: string;
}

/** GeoTIFF keys by their numeric id. */
export type GeoKeys = Record<number, number | number[] | string>;
