// Small maps, a kilometre across, whose every place is known.
import { writeFileSync } from "node:fs";
import { join } from "node:path";

export const MARKUP = '<img src="/x" onerror="console.error(1)">&amp;';
/** Without the characters that Windows forbids in a file's name. */
export const MARKUP_FILE =
  process.platform === "win32" ? "&amp;.geojson" : "<img src=x onerror=console.error(1)>.geojson";

export const place = (x, y) => [500_000 + x, 9_000_000 + y];

function path(...xy) {
  return xy.flatMap((x, i) => (i % 2 ? [] : [place(x, xy[i + 1])]));
}

const polygon = (...xy) => ({ type: "Polygon", coordinates: [path(...xy, xy[0], xy[1])] });
const square = (x, y, side) => polygon(x, y, x + side, y, x + side, y + side, x, y + side);

export function writePlots(folder) {
  const files = {
    // Two fields of one class share a slanted edge, under a road and a well.
    [MARKUP_FILE]: [
      [
        { class: MARKUP, [MARKUP]: `<script>${MARKUP}</script>`, owner: null },
        polygon(0, 0, 430, 0, 570, 1000, 0, 1000),
      ],
      [{ class: MARKUP }, polygon(430, 0, 1000, 0, 1000, 1000, 570, 1000)],
      [{ class: "road, 100% = #1" }, { type: "LineString", coordinates: path(50, 150, 950, 150) }],
      [{ class: "well" }, { type: "Point", coordinates: place(200, 100) }],
    ],
    "faulty.geojson": [
      [{ class: 1 }, square(0, 0, 300)],
      [{ class: 2 }, polygon(600, 600, 1000, 1000, 1000, 600, 600, 1000)],
    ],
    "many.geojson": Array.from({ length: 250 }, (_, i) => [
      { class: `${i % 2 ? "Várzea" : "Field"} ${i}` },
      square(40 * (i % 25), 40 * Math.floor(i / 25), 40),
    ]),
  };
  const crs = { type: "name", properties: { name: "urn:ogc:def:crs:EPSG::31980" } };
  for (const [name, rows] of Object.entries(files)) {
    const features = rows.map(([properties, geometry]) => ({ type: "Feature", properties, geometry }));
    writeFileSync(join(folder, name), JSON.stringify({ type: "FeatureCollection", crs, features }));
  }
}
