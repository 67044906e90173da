// Recognises longitudes and latitudes that come with no CRS, or with a projected one.
import { type Affine, determinant } from "../geometry/affine.js";
import { gridExtent } from "./extent.js";

/** As metres, this would be a map of under a square kilometre in pixels of under a centimetre. A world map counts too. */
export function looksLikeDegrees(grid: { width: number; height: number; transform: Affine }): boolean {
  const extent = gridExtent(grid);
  const pixel = Math.sqrt(Math.abs(determinant(grid.transform)));
  const isWorld = pixel <= 1 && Math.abs(extent[0] + 180) <= pixel && Math.abs(extent[2] - 180) <= pixel;
  return (
    (isWorld || pixel < 0.01) && extent.every((value, i) => Math.abs(value) <= (i % 2 === 0 ? 360 : 90) + pixel / 2)
  );
}
