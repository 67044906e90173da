// The projections that proj4 lacks, such as Goode's homolosine, by way of PROJ.
import { type Crs, DEGREE, termsOf } from "./crs.js";
import { loadProj } from "./proj.js";
import type { Projection } from "./projection.js";
import { formatWkt, parseWkt, type WktNode } from "./wkt-tree.js";

type Figure = Pick<Crs, "ellipsoid" | "primeMeridian">;

/** The text by which PROJ can apply a CRS's projection. Undefined if it cannot, and in browsers. */
export async function findTextForProj(crs: Crs): Promise<string | undefined> {
  const tree = parseWkt(crs.wkt);
  const texts = [crs.epsg && `EPSG:${crs.epsg}`, tree && formatWkt(withoutShift(tree))];
  for (const text of texts) if (text && (await loadRareProjection(crs, text))) return text;
  return undefined;
}

/** WKT 1 for any text, with an extension for what that cannot say. For a few methods it is WKT 2. */
export async function translateToWkt(text: string): Promise<WktNode | undefined> {
  return parseWkt((await loadProj())?.toWkt(text) ?? "");
}

export async function loadRareProjection(figure: Figure, text: string): Promise<Projection | undefined> {
  const { semiMajor: a, flattening } = figure.ellipsoid;
  // PROJ shifts nothing from a datum that has no name.
  const degrees = `+proj=longlat +a=${a} +b=${a * (1 - flattening)} +pm=${figure.primeMeridian ?? 0}`;
  const proj = await loadProj();
  const operation = proj?.between(degrees, text);
  const steps = operation && proj?.route(degrees, text, [])?.pipelines.at(-1);
  if (!operation || !steps) return undefined;
  const { lon_0, lonc } = termsOf(steps.join(" "));
  const middle = Number(lon_0 ?? lonc ?? 0);
  return {
    inverse(point) {
      operation.inverse(point);
      const east = point.x - middle;
      point.x = (Math.abs(east) > 180 + 1e-9 ? point.x - 360 * Math.sign(east) : point.x) * DEGREE;
      point.y *= DEGREE;
    },
    forward(point) {
      point.x /= DEGREE;
      point.y /= DEGREE;
      operation.forward(point);
    },
    centralMeridian: middle * DEGREE,
    cylindrical: false,
  };
}

function withoutShift({ keyword, values }: WktNode): WktNode {
  const kept = values.filter((value) => typeof value !== "object" || value.keyword !== "TOWGS84");
  return {
    keyword,
    values: kept.map((value) => {
      if (typeof value === "string") return value.replace(/\+towgs84=\S*/, "");
      return typeof value === "object" ? withoutShift(value) : value;
    }),
  };
}
