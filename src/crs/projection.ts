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

export async function projectionOf(definition: string): Promise<Projection> {
  const { default: proj4 } = await import("proj4");
  const terms = termsOf(definition);
  const projection = new proj4.Proj(`${definition} +over`);
  const metres = Number(terms.to_meter ?? 1);
  const apply = (direction: "inverse" | "forward", point: Point, before: number, after: number) => {
    point.x *= before;
    point.y *= before;
    const result: Point | null | undefined = projection[direction](point);
    point.x = (result?.x ?? Number.NaN) * after;
    point.y = (result?.y ?? Number.NaN) * after;
  };
  return {
    inverse: (point) => apply("inverse", point, metres, 1),
    forward: (point) => apply("forward", point, 1, 1 / metres),
    centralMeridian: Number(terms.lon_0 ?? terms.lonc ?? 0) * DEGREE,
    cylindrical: ["merc", "cea", "eqc", "mill"].includes(terms.proj ?? ""),
  };
}

/** Web Mercator and its untagged copies: WGS 84 latitudes in the formulas for a sphere. */
export function isWebMercator({ definition = "" }: Pick<Crs, "definition">): boolean {
  const { proj, a, b } = termsOf(definition);
  return proj === "merc" && a === "6378137" && b === a;
}
