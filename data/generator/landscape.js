import { chance, noise, ragged } from "./noise.js";
import { drawRivers } from "./rivers.js";
import { isBuilt, plotAt, survey } from "./settlement.js";

export const WIDTH = 900;
export const HEIGHT = 700;
export const NODATA = 0;
export const EPSG = 31980;
export const TRANSFORM = [480000, 30, 0, 8880000, 0, -30];
/** The files of the sample, and the year that each shows. */
export const SAMPLES = {
  "sample-2010.tif": 2010,
  "sample-2015.tif": 2015,
  "sample-2020.tif": 2020,
  "sample.tif": 2020,
};

export const CLASSES = [
  { value: 1, name: "Forest", colour: "#1f7a45" },
  { value: 2, name: "Regrowth", colour: "#7dc975" },
  { value: 3, name: "Pasture", colour: "#edde8e" },
  { value: 4, name: "Cropland", colour: "#d98fcf" },
  { value: 5, name: "Recent clearing", colour: "#e8833a" },
  { value: 6, name: "Town", colour: "#c4281e" },
  { value: 7, name: "Wetland", colour: "#63aaa8" },
  { value: 8, name: "Water", colour: "#2b55d6" },
];
const [FOREST, REGROWTH, PASTURE, CROPLAND, CLEARING, TOWN, WETLAND, WATER] = CLASSES.map(({ value }) => value);

/** What a classifier mistakes each class for. */
const CONFUSED_WITH = {
  [FOREST]: [REGROWTH],
  [REGROWTH]: [FOREST, PASTURE],
  [PASTURE]: [REGROWTH, REGROWTH, REGROWTH, CROPLAND],
  [CROPLAND]: [PASTURE],
  [CLEARING]: [PASTURE, REGROWTH],
  [TOWN]: [PASTURE],
  [WETLAND]: [FOREST, REGROWTH, WATER],
  [WATER]: [WETLAND],
};

const everyPixel = (classAt) =>
  new Uint8Array(WIDTH * HEIGHT).map((_, i) => classAt(i % WIDTH, Math.floor(i / WIDTH), i));

/** The same in every year. */
let rivers;
const coverByYear = new Map();

/** What is truly on the ground in one year, row by row, under the clouds too. */
export function trueCover(year) {
  rivers ??= drawRivers(WIDTH, HEIGHT);
  const { toRiver, toStream } = rivers;
  const cover = coverByYear.get(year) ?? everyPixel((x, y, i) => coverAt(x, y, toRiver[i], toStream[i], year));
  coverByYear.set(year, cover);
  return cover.slice();
}

/** The classified image of one year, row by row. Years share their land and its history, but not clouds or speckle. */
export function landscape(year) {
  const ground = trueCover(year);
  const clouds = cloudsOf(year);
  return everyPixel((x, y) => (isHidden(x, y, clouds) ? NODATA : classify(ground, x, y, year)));
}

function coverAt(x, y, toRiver, toStream, year) {
  if (toRiver <= 0 || toStream === 0) return WATER;
  if (toRiver < 40 && toRiver + 42 * ragged(1, x, y, 26) < 6) return WETLAND;
  if (toStream < 6 && toStream + 9 * ragged(2, x, y, 30) < -1.8) return WETLAND;
  // Floodplains and stream banks are mostly left standing.
  if (toRiver < 47 && toRiver < 30 + 24 * ragged(3, x, y, 30)) return FOREST;
  const place = survey(x, y);
  if (isBuilt(x, y, place, year)) return TOWN;
  if (toStream < 7 && toStream < 2.9 + 4.5 * ragged(4, x, y, 22)) return FOREST;

  const { cleared, farm, fate } = plotAt(x, y, place);
  const age = year - cleared;
  if (age < 0) return FOREST;
  if (age < 1.5) return CLEARING;
  if (farm < 0.13 && fate > 0.4 && age > 4) return CROPLAND;
  const neglect = ragged(5, x, y, 15);
  if (neglect > 0.58) return FOREST;
  return age > 5 && fate - 0.45 * neglect < 0.09 ? REGROWTH : PASTURE;
}

/** Mixed pixels at edges often take a neighbour's class; elsewhere errors are rarer, and come in clumps. */
function classify(ground, x, y, year) {
  const i = y * WIDTH + x;
  const own = ground[i];
  const draw = chance(year, x, y);
  const pick = (options) => options[Math.floor(chance(-year, x, y) * options.length)];
  const neighbour = ground[i + pick([-1, 1, -WIDTH, WIDTH])] ?? own;
  if (neighbour !== own && own !== WATER && draw < 0.2) {
    return draw < 0.07 && (own === FOREST || neighbour === FOREST) ? REGROWTH : neighbour;
  }
  const rate = own === FOREST || own === WATER ? 0.0006 : own === TOWN ? 0.08 : 0.008;
  if (draw > 30 * rate) return own;
  const clump = Math.max(0, noise(year + 1, x, y, 2.5) + noise(year + 2, x, y, 25) - 0.6);
  const mistakes = CONFUSED_WITH[own];
  const mistake = mistakes[Math.floor(chance(year + 3, x >> 3, y >> 3) * mistakes.length)];
  return draw < rate * (0.4 + 40 * clump) ? mistake : own;
}

/** Each cloud has its shadow to the south-west. */
export function cloudsOf(year) {
  return [0, 1, 2, 3].flatMap((i) => {
    const x = WIDTH * (0.1 + 0.22 * (i + 0.8 * chance(6, year, i)));
    const y = HEIGHT * (0.05 + 0.9 * chance(7, year, i));
    const radius = 5 + 11 * chance(8, year, i);
    return [
      { x, y, radius },
      { x: x - 17, y: y + 9, radius: 0.7 * radius },
    ];
  });
}

export function isHidden(x, y, clouds) {
  // A Landsat scene's edge runs about 12 degrees off north.
  if (x < 95 - 0.21 * y) return true;
  return clouds.some((cloud) => {
    const distance = Math.sqrt((x - cloud.x) ** 2 + (y - cloud.y) ** 2) / cloud.radius;
    return distance < 2 && distance < 1 + 0.9 * ragged(9, x, y, 10);
  });
}
