import { Failure } from "../failure.js";
import { type Crs, DEGREE } from "./crs.js";
import { type Point, type Projection, projectionOf } from "./projection.js";

/** Between a CRS and WGS 84 degrees. Points change in place, to NaN where there is no answer. */
export interface LonLat {
  /**
   * Longitudes are not wrapped, so a map that crosses the antimeridian runs on past 180 degrees. A point beyond the
   * side of a world map, such as Mollweide's, lands on that side.
   */
  toLonLat(point: Point): void;
  fromLonLat(point: Point): void;
  /** True if straight lines stay straight. */
  linear: boolean;
  /** The longitude at which the two sides of a world map in this CRS meet. */
  seam: number;
  /** True if points beyond the sides land on the seam. */
  folds: boolean;
}

/** Refuses a CRS that we cannot transform. */
export async function lonLatOf(crs: Crs): Promise<LonLat> {
  const { definition, datumShift, primeMeridian = 0 } = crs;
  if (definition === undefined || datumShift === "unknown") {
    const cause = definition === undefined ? "its projection is not supported" : "its datum's shift is not known";
    throw new Failure(
      "input",
      `cannot transform ${crs.name} to WGS 84 longitude and latitude: ${cause}.\n` +
        `Write a GeoPackage, which keeps the CRS, and convert that with "ogr2ogr -t_srs EPSG:4326".`,
    );
  }
  const projection = crs.kind === "projected" ? await projectionOf(definition) : undefined;
  const shift = datumShift && (await helmert(crs, datumShift));
  const degrees = (projection ? 1 : crs.unit) / DEGREE;
  // Maps in longitude and latitude that do not end at 180 degrees run from 0 to 360.
  const centre = projection ? projection.centralMeridian / DEGREE : 180;
  const folds = projection !== undefined && !projection.cylindrical;
  const reach = folds ? 180 : Number.POSITIVE_INFINITY;
  return {
    toLonLat(point) {
      projection?.inverse(point);
      const longitude = point.x * degrees;
      const latitude = point.y * degrees;
      if (!Number.isFinite(longitude) || !(Math.abs(latitude) <= 95)) {
        point.x = point.y = Number.NaN;
        return;
      }
      point.x = Math.max(centre - reach, Math.min(centre + reach, longitude)) + primeMeridian;
      point.y = Math.max(-90, Math.min(90, latitude));
      shift?.inverse(point);
    },
    fromLonLat(point) {
      shift?.forward(point);
      point.x -= primeMeridian;
      if (projection) point.x -= 360 * Math.round((point.x - centre) / 360 - Math.sign(point.x - centre) * 1e-12);
      point.x /= degrees;
      point.y /= degrees;
      projection?.forward(point);
    },
    linear: !projection && !shift,
    seam: centre + 180 + primeMeridian,
    folds,
  };
}

/** `inverse` leads to WGS 84, in degrees. */
async function helmert({ ellipsoid }: Crs, shift: number[]): Promise<Pick<Projection, "inverse" | "forward">> {
  const proj4 = (await import("./catalogue.js")).requireProj4();
  const { semiMajor: a, flattening } = ellipsoid;
  const converter = proj4("WGS84", `+proj=longlat +a=${a} +b=${a * (1 - flattening)} +towgs84=${shift.join(",")}`);
  const apply = (direction: "inverse" | "forward") => (point: Point) => {
    if (!Number.isFinite(point.x + point.y)) return;
    const { x, y } = converter[direction]({ x: point.x, y: point.y });
    point.x = x + 360 * Math.round((point.x - x) / 360);
    point.y = y;
  };
  return { inverse: apply("inverse"), forward: apply("forward") };
}
