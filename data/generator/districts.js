import { HEIGHT, WIDTH } from "./landscape.js";
import { chance } from "./noise.js";

/** Row by row, from the north-west. */
const NAMES = [
  ["Example Ridge", "Sample Falls", "Demo Heights"],
  ["Mock Valley", "Fiction Flats", "Nowhere Bend"],
];
const [COLUMNS, ROWS] = [NAMES[0].length, NAMES.length];
const LAYER = 900;
/** In pixels: the districts stop about this far from the frame, so that some land lies in none. */
const MARGIN = 24;
const SHORTEST_EDGE = 9;

const swing = (...keys) => 2 * chance(...keys) - 1;

function corner(column, row) {
  const place = (index, count, extent, axis) => {
    const play = index === 0 || index === count ? MARGIN / 4 : 70;
    return MARGIN + (index * (extent - 2 * MARGIN)) / count + play * swing(LAYER + axis, column, row);
  };
  return [place(column, COLUMNS, WIDTH, 0), place(row, ROWS, HEIGHT, 1)];
}

/** The points between two, each halfway along and a little to one side. */
function between([x0, y0], [x1, y1], wander, border, key = 1) {
  const length = Math.hypot(x1 - x0, y1 - y0);
  if (length < 2 * SHORTEST_EDGE) return [];
  const aside = (Math.min(wander, 0.25 * length) * swing(LAYER + 2, border, key)) / length;
  const middle = [(x0 + x1) / 2 + aside * (y1 - y0), (y0 + y1) / 2 - aside * (x1 - x0)];
  return [
    ...between([x0, y0], middle, 0.7 * wander, border, 2 * key),
    middle,
    ...between(middle, [x1, y1], 0.7 * wander, border, 2 * key + 1),
  ];
}

/** From a corner to the next one east or south. Both neighbours take the same line. */
function border(column, row, down) {
  const isOuter = down ? column % COLUMNS === 0 : row % ROWS === 0;
  const [from, to] = [corner(column, row), corner(column + 1 - down, row + down)];
  return [from, ...between(from, to, isOuter ? 7 : 36, 2 * (row * 10 + column) + down), to];
}

/** Invented districts, each with a closed ring in pixels that runs anticlockwise on the map. */
export function districts() {
  return NAMES.flatMap((names, row) =>
    names.map((name, column) => {
      const sides = [
        border(column, row, 1),
        border(column, row + 1, 0),
        border(column + 1, row, 1).reverse(),
        border(column, row, 0).reverse(),
      ];
      return { name, ring: [sides[0][0], ...sides.flatMap((side) => side.slice(1))] };
    }),
  );
}
