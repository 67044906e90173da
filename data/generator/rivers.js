import { chance, noise } from "./noise.js";

const REACH = 48;

/** Each pixel's distance from the river's bank (negative in the water) and from the nearest stream (0 on it). */
export function drawRivers(width, height) {
  const toRiver = new Float32Array(width * height).fill(REACH);
  const toStream = new Float32Array(width * height).fill(REACH);

  function stamp(distances, x, y, radius, reach) {
    for (let row = Math.max(0, y - reach); row <= Math.min(height - 1, y + reach); row++) {
      for (let column = Math.max(0, x - reach); column <= Math.min(width - 1, x + reach); column++) {
        const i = row * width + column;
        distances[i] = Math.min(distances[i], Math.sqrt((column - x) ** 2 + (row - y) ** 2) - radius);
      }
    }
  }

  /** Walks upstream. Headwaters are too narrow to be seen as water, and show only by the forest on their banks. */
  function stream(id, x, y, heading, length) {
    const path = [];
    for (let step = 0; step < length; step++) {
      const angle = heading + 0.6 * noise(10, step, 99 * id, 45) + 1.1 * noise(11, step, 99 * id, 7);
      x += Math.cos(angle);
      y += Math.sin(angle);
      const [column, row] = [Math.round(x), Math.round(y)];
      // Streams do not cross.
      if (step > 20 && column >= 0 && column < width && toStream[row * width + column] < 7) break;
      path.push([column, row]);
    }
    path.forEach(([column, row], step) => {
      const left = path.length - step;
      stamp(toStream, column, row, left > 150 ? 0 : -0.5 - 2 * (1 - left / 150) ** 2, 7);
    });
    for (let step = 35; step < path.length - 20; step += 25 + Math.floor(40 * chance(21, id, step))) {
      const side = chance(12, id, step) < 0.5 ? -1 : 1;
      const reach = Math.min(210, (path.length - step) * (0.3 + 0.4 * chance(13, id, step)));
      stream((id * 13 + step) % 9973, ...path[step], heading + side * 0.95, reach);
    }
  }

  /** An abandoned bend. */
  function oxbow(x, y, facing, radius) {
    for (let turn = -2; turn <= 2; turn += 0.05) {
      const r = radius * (1 + 0.25 * Math.cos(2 * turn));
      const at = [x + r * Math.cos(facing + turn), y + r * Math.sin(facing + turn)].map(Math.round);
      stamp(toRiver, ...at, 1.9 - 0.4 * turn ** 2, 24);
    }
  }

  // A meander is a curve whose direction swings like a sine of the distance along it.
  let [x, y, phase] = [0.5 * width, height + 30, 0];
  for (let step = 0; x < width + REACH && y > -REACH; step++) {
    phase += 0.04 * (1 + 0.7 * noise(14, step, 0, 60));
    const valley = -0.92 + 0.4 * noise(15, step, 0, 300);
    const angle = valley + (1.5 + 0.55 * noise(16, step, 0, 110)) * Math.sin(phase) + 0.3 * noise(17, step, 0, 14);
    x += Math.cos(angle);
    y += Math.sin(angle);
    stamp(toRiver, Math.round(x), Math.round(y), 3.2 + 0.9 * noise(18, step, 0, 30), REACH);
    if (step % 420 === 130) stream(step, x, y, -2.95 + step / 2000, 620 + 200 * chance(19, step));
    if (step % 330 === 250) stream(step, x, y, valley + 1.6, 180 + 120 * chance(19, step));
    if (step % 390 === 200) {
      const outward = angle - Math.sign(Math.cos(phase)) * 1.57;
      oxbow(x + 22 * Math.cos(outward), y + 22 * Math.sin(outward), outward, 9 + 4 * chance(20, step));
    }
  }
  stream(7, -5, 0.62 * height, -0.35, 330);
  stream(8, 0.25 * width, -5, 1.5, 230);
  return { toRiver, toStream };
}
