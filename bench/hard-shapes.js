// Square maps that make a tracer quadratic or overflow its stack. In each, the work grows as the pixels do.

/** A wall one pixel wide that winds from the frame to the centre, and the corridor beside it. */
function spiral(side) {
  const pixels = new Uint8Array(side * side).fill(1);
  const steps = [1, side, -1, -side];
  let at = 0;
  pixels[at] = 2;
  for (let leg = 0, length = side - 1; length > 0; leg++) {
    for (let i = 0; i < length; i++) {
      at += steps[leg % 4];
      pixels[at] = 2;
    }
    if (leg > 0 && leg % 2 === 0) length -= 2;
  }
  return pixels;
}

const drawn = (classAt) => (side) => new Uint8Array(side * side).map((_, i) => classAt(i % side, Math.floor(i / side)));

const within = (value, from, to) => value >= from && value < to;

/** A hole in every 6 x 6 pixels, large enough to outlast the default min area. */
const holes = drawn((x, y) => (within(x % 6, 2, 4) && within(y % 6, 2, 4) ? 2 : 1));

/** A comb, whose ragged teeth cross every tile and are joined only along the top. */
const comb = drawn((x, y) => {
  const sway = Math.round(5 * Math.sin(y / 9) + 3 * Math.sin(y / 4));
  return y < 8 || (x + sway + 40) % 40 < 24 ? 1 : 2;
});

export const SHAPES = { spiral, holes, "spanning face": comb };
