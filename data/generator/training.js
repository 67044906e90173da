import { FRAME, YEAR } from "./image.js";
import { CLASSES, cloudsOf, isHidden, trueCover, WIDTH } from "./landscape.js";
import { chance } from "./noise.js";

const PER_CLASS = 7;
/** In pixels. */
const [SMALLEST_RADIUS, LARGEST_RADIUS] = [3, 7];
/** Sites keep the widest of these distances that their class has room for. */
const SPACINGS = [120, 70, 40, 24, 0];
const CORNERS = 6;

/** Polygons that each lie within one class and in clear view, with closed rings in the land's pixels. */
export function trainingSites() {
  const cover = trueCover(YEAR);
  const clouds = cloudsOf(YEAR);

  /** How far it is from a pixel to another class, or to no data. */
  function roomAt(x, y) {
    let room = LARGEST_RADIUS;
    for (let dy = -LARGEST_RADIUS; dy <= LARGEST_RADIUS; dy++) {
      for (let dx = -LARGEST_RADIUS; dx <= LARGEST_RADIUS && room >= SMALLEST_RADIUS; dx++) {
        const distance = Math.sqrt(dx * dx + dy * dy);
        if (distance >= room) continue;
        if (cover[(y + dy) * WIDTH + x + dx] !== cover[y * WIDTH + x] || isHidden(x + dx, y + dy, clouds))
          room = distance;
      }
    }
    return room;
  }

  const places = [];
  for (let y = FRAME.y + LARGEST_RADIUS; y < FRAME.y + FRAME.height - LARGEST_RADIUS; y += 3) {
    for (let x = FRAME.x + LARGEST_RADIUS; x < FRAME.x + FRAME.width - LARGEST_RADIUS; x += 3) {
      const room = roomAt(x, y);
      // Roomy places tend to come first, as they would catch the eye.
      if (room >= SMALLEST_RADIUS) places.push({ x, y, room, turn: chance(700, x, y) / room ** 2 });
    }
  }
  places.sort((a, b) => a.turn - b.turn);
  return CLASSES.flatMap(({ value, name }) =>
    spreadOut(places.filter(({ x, y }) => cover[y * WIDTH + x] === value)).map((site) => ({
      name,
      ring: ringOf(site),
    })),
  );
}

function spreadOut(places) {
  const sites = [];
  for (const spacing of SPACINGS) {
    for (const place of places) {
      if (sites.length === PER_CLASS) return sites;
      if (sites.every(({ x, y, room }) => Math.hypot(x - place.x, y - place.y) >= Math.max(spacing, room + place.room)))
        sites.push(place);
    }
  }
  return sites;
}

/** Anticlockwise on the map, and clear of the centre of every pixel beyond the room. */
function ringOf({ x, y, room }) {
  const corners = Array.from({ length: CORNERS }, (_, i) => {
    const angle = (2 * Math.PI * (i + chance(701, x, y) + 0.5 * chance(710 + i, x, y))) / CORNERS;
    const radius = (room - 0.1) * (0.8 + 0.2 * chance(720 + i, x, y));
    return [x + 0.5 + radius * Math.cos(angle), y + 0.5 - radius * Math.sin(angle)];
  });
  return [...corners, corners[0]];
}
