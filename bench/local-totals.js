import { readFileSync } from "node:fs";
import { join } from "node:path";
import { figure, table } from "./figures.js";
import { describe } from "./geotiff.js";
import { call, LANDVEC } from "./programs.js";
import { script } from "./script.js";

const USAGE = `Measures how well class totals hold within each tile, at the defaults, for classes with 1% of the tile.

  node bench/local-totals.js RASTER...

The rasters must be north-up. Needs GDAL's ogr2ogr with SpatiaLite, which clips and measures.`;

/** By class, in the file's own units. */
function areasIn(file, layer, box) {
  const window = `BuildMbr(${box.join(", ")})`;
  // An intersection with lines or points in it would have no area.
  const clipped = `IIF(MbrWithin(geom, ${window}), geom, CollectionExtract(ST_Intersection(geom, ${window}), 3))`;
  const sql = `SELECT class, SUM(ST_Area(${clipped})) FROM ${layer} WHERE MbrIntersects(geom, ${window}) GROUP BY class`;
  const rows = call("ogr2ogr", "-f", "CSV", "/vsistdout/", file, "-dialect", "sqlite", "-sql", sql).trim().split("\n");
  return new Map(rows.slice(1).map((row) => row.replaceAll('"', "").split(",").map(Number)));
}

await script(USAGE, {}, async (_, rasters, folder) => {
  const rows = rasters.map((raster) => {
    const pixels = join(folder, "pixels.gpkg");
    call(...LANDVEC, "vectorize", raster, "-o", pixels, "--quiet", "--overwrite");
    call(...LANDVEC, "run", raster, "-o", join(folder, "map"), "--quiet", "--overwrite");
    const { options, layers } = JSON.parse(readFileSync(join(folder, "map/summary.json"), "utf8"));
    const { size, geoTransform: t } = describe(raster);
    const side = options.tile_size;
    const errors = [];
    for (let y = 0; y < size[1]; y += side) {
      for (let x = 0; x < size[0]; x += side) {
        const box = [t[0] + x * t[1], t[3] + (y + side) * t[5], t[0] + (x + side) * t[1], t[3] + y * t[5]];
        const before = areasIn(pixels, "landcover", box);
        const after = areasIn(join(folder, "map/landcover.gpkg"), layers[0].layer, box);
        const total = [...before.values()].reduce((sum, area) => sum + area, 0);
        for (const [klass, area] of before) {
          if (area > 0 && area >= total / 100) errors.push(100 * Math.abs((after.get(klass) ?? 0) / area - 1));
        }
      }
    }
    return [raster, figure(errors.length), figure(Math.max(...errors), 4, "%")];
  });
  console.log(table(["raster", "classes in tiles", "worst"], rows));
});
