// A colonisation scheme as in Rondônia: side roads leave a highway every 4 km, with lots 2 km deep on both sides.
// Each lot is cleared plot by plot from the road, which draws the fishbone.
import { chance, noise, ragged } from "./noise.js";

const TOWN = { x: 300, y: 265 };
const TILT = 0.16;
const ROAD_SPACING = 134;
const FOUNDED = 1984;

/** Large farms beyond the lots, as [along the highway, away from it, width, depth, first year]. */
const RANCHES = [
  [455, 250, 96, 70, 2006],
  [520, 320, 70, 44, 2015],
  [380, 395, 60, 38, 2011],
];

/** Where a pixel lies in the scheme: `along` the highway and `away` from it, in pixels from the town. */
export function survey(x, y) {
  const along = (x - TOWN.x) * Math.cos(TILT) - (y - TOWN.y) * Math.sin(TILT);
  const away = (x - TOWN.x) * Math.sin(TILT) + (y - TOWN.y) * Math.cos(TILT);
  return { along, away, toHighway: Math.abs(away - 0.1 * along - 16 * Math.sin(along / 130)) };
}

/** Blocks fill in from the crossroads, and a ribbon follows the highway. */
export function isBuilt(x, y, { along, away, toHighway }, year) {
  const radius = 0.65 * (year - FOUNDED);
  const distance = Math.max(0.7 * Math.abs(along), Math.abs(away)) + 0.3 * toHighway;
  if (distance > 2 * radius) return false;
  const block = chance(30, Math.floor(along / 5), Math.floor(away / 5));
  return distance < radius * (0.55 + 0.6 * block + 0.45 * ragged(31, x, y, 14));
}

/** The plot that a pixel lies in: the year it is cleared (perhaps never), and two draws that decide its use. */
export function plotAt(x, y, place) {
  // Fences are not quite straight, and fires do not stop at them.
  const along = place.along + 2.2 * ragged(32, x, y, 16);
  const away = place.away + 2.2 * ragged(33, x, y, 16);
  for (const [i, [left, top, width, depth, since]] of RANCHES.entries()) {
    const [u, v] = [(place.along - left) / width, (place.away - top) / depth];
    if (u < 0 || u >= 1 || v < 0 || v >= 1) continue;
    const field = Math.floor(u ** 1.3 * 3) * 2 + Math.floor(v ** 0.8 * 2);
    return {
      cleared: since + 14 * chance(34, i, field),
      farm: 0.2 * chance(35, i, field),
      fate: 0.3 + chance(36, i, field),
    };
  }

  const road = Math.round(along / ROAD_SPACING);
  const north = away < 0 ? 1 : 0;
  const offset =
    along - road * ROAD_SPACING - 0.09 * (chance(37, road, north) - 0.5) * away + 3 * noise(38, 500 * road, away, 70);
  const side = 2 * road + (offset < 0 ? 1 : 0);
  // Roads grow outwards year by year, and those far from the town come later.
  const opened = FOUNDED + 2.2 * Math.abs(road + 0.7) ** 1.5 + Math.abs(away) * (0.04 + 0.05 * chance(39, road, north));
  const sideLot = clearLot(side, away, Math.abs(offset), opened, x, y);
  const highwayLot = clearLot(1000 + north, along, place.toHighway, FOUNDED + Math.abs(along) / 22, x, y);
  return highwayLot.cleared < sideLot.cleared ? highwayLot : sideLot;
}

function clearLot(side, frontage, depth, opened, x, y) {
  if (depth < 0.8) return { cleared: opened, farm: 1, fate: 1 };
  const across = (frontage + 9 * noise(40, frontage, 77 * side, 24)) / 11;
  const lot = 1000 * side + Math.floor(across);
  const strip = 2 * lot + (across - Math.floor(across) < chance(41, lot) ? 1 : 0);
  const back = depth + 5 * ragged(42, x, y, 11);
  const plot = Math.floor(Math.max(0, back) / (9 + 12 * chance(43, lot)) + 0.6 * chance(44, strip));
  const reserve = depth > 66 || plot > 0.8 + 6 * chance(45, lot);
  const cleared = opened + 16 * chance(46, lot) ** 2.5 + plot * (2 + 7 * chance(47, lot)) + 5 * chance(48, strip, plot);
  const spared = plot > 0 && chance(49, lot, plot) < 0.1;
  return { cleared: reserve || spared ? Infinity : cleared, farm: chance(50, lot >> 1), fate: chance(51, lot, plot) };
}
