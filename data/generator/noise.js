const SEED = 1984;

/** A number in [0, 1) fixed by the seed and three whole keys, so that no draw depends on the order of the others. */
export function chance(a, b = 0, c = 0) {
  return mix(mix(mix(SEED + a) + b) + c) / 2 ** 32;
}

function mix(key) {
  let bits = Math.imul(key ^ (key >>> 16), 0x7feb352d);
  bits = Math.imul(bits ^ (bits >>> 15), 0x846ca68b);
  return (bits ^ (bits >>> 16)) >>> 0;
}

/** Smooth noise in [-1, 1], with features about `size` pixels across. Each `layer` is independent. */
export function noise(layer, x, y, size) {
  // The lattice is turned so that its axes do not show along the pixel grid.
  const u = (0.8 * x + 0.6 * y) / size;
  const v = (0.8 * y - 0.6 * x) / size;
  const i = Math.floor(u);
  const j = Math.floor(v);
  const s = ease(u - i);
  const t = ease(v - j);
  const top = chance(layer, i, j) * (1 - s) + chance(layer, i + 1, j) * s;
  const bottom = chance(layer, i, j + 1) * (1 - s) + chance(layer, i + 1, j + 1) * s;
  return 2 * (top * (1 - t) + bottom * t) - 1;
}

const ease = (t) => t * t * (3 - 2 * t);

/** Noise with the ragged outline of natural patches. */
export function ragged(layer, x, y, size) {
  return (
    0.55 * noise(layer, x, y, size) +
    0.3 * noise(layer + 100, x, y, size / 2.7) +
    0.15 * noise(layer + 200, x, y, size / 7)
  );
}
