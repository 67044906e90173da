import { type Crs, DEGREE, termsOf } from "./crs.js";

export interface Point {
  x: number;
  y: number;
}

/** A CRS's projection, between its own units and radians on its own datum. Points change in place, to NaN on failure. */
export interface Projection {
  /** Longitudes are not wrapped: past the edge of the map they run on beyond the central meridian's antipode. */
  inverse(point: Point): void;
  forward(point: Point): void;
  centralMeridian: number;
  /** True if the map repeats sideways, so that a point past its edge is still a place on the globe. */
  cylindrical: boolean;
}

/** Undefined if we cannot transform the CRS, which is a projected one. */
export async function loadProjection(crs: Crs): Promise<Projection | undefined> {
  if (crs.definition) return projectionOf(crs.definition);
  return crs.textForProj ? (await import("./rare-projection.js")).loadRareProjection(crs, crs.textForProj) : undefined;
}

export async function projectionOf(definition: string): Promise<Projection> {
  const proj4 = (await import("./catalogue.js")).requireProj4();
  const terms = termsOf(definition);
  // Some of proj4's projections subtract the false origin but do not add it, so it is applied here.
  const projection = new proj4.Proj(`${definition} +x_0=0 +y_0=0 +over`);
  const [x0, y0, metres] = [terms.x_0 ?? 0, terms.y_0 ?? 0, terms.to_meter ?? 1].map(Number);
  return {
    inverse(point) {
      point.x = point.x * metres - x0;
      point.y = point.y * metres - y0;
      const result: Point | null | undefined = projection.inverse(point);
      point.x = result?.x ?? Number.NaN;
      point.y = result?.y ?? Number.NaN;
    },
    forward(point) {
      const result: Point | null | undefined = projection.forward(point);
      point.x = ((result?.x ?? Number.NaN) + x0) / metres;
      point.y = ((result?.y ?? Number.NaN) + y0) / metres;
    },
    centralMeridian: Number(terms.lon_0 ?? terms.lonc ?? 0) * DEGREE,
    cylindrical: ["merc", "cea", "eqc", "mill"].includes(terms.proj ?? ""),
  };
}

/** Web Mercator and its untagged copies: WGS 84 latitudes in the formulas for a sphere. */
export function isWebMercator({ definition = "" }: Pick<Crs, "definition">): boolean {
  const { proj, a, b } = termsOf(definition);
  return proj === "merc" && a === "6378137" && b === a;
}
