// What a sensor like Landsat's might see of the sample's land.
import { CLASSES, cloudsOf, isHidden, NODATA, SAMPLES, trueCover, WIDTH } from "./landscape.js";
import { chance, noise, ragged } from "./noise.js";
import { plotAt, survey } from "./settlement.js";

export const YEAR = SAMPLES["sample.tif"];
export const BANDS = ["Blue", "Green", "Red", "NIR", "SWIR1", "SWIR2"];
/** The part of the land that the image shows, in pixels. Noise does not compress, so the whole would be too large. */
export const FRAME = { x: 40, y: 170, width: 690, height: 500 };

const LEVELS_PER_PERCENT = 4;
/** In percent of reflectance, by band. */
const SENSOR_NOISE = [0.2, 0.17, 0.18, 0.25, 0.25, 0.2];
const HAZE = [0.7, 0.5, 0.35, 0.2, 0.05, 0];
/** The share of a pixel's light that comes from each of its four neighbours. */
const SPILL = 0.09;

/**
 * Reflectance in percent at the two ends of each class's range, which reach into other classes'.
 * `byField` is how far the place between them is set by the plot, and `grain` the texture from pixel to pixel.
 */
const LOOKS = {
  Forest: { from: [2, 3.7, 2.2, 27, 12, 4.6], to: [2.4, 4.7, 2.8, 33, 15.5, 6.2], byField: 0, grain: 0.07 },
  Regrowth: { from: [2.3, 4.6, 2.7, 34, 15.5, 6.2], to: [3.1, 6.2, 4.2, 36, 20.5, 9], byField: 0.6, grain: 0.05 },
  Pasture: { from: [3.1, 6.4, 4.4, 35, 20.5, 9], to: [5.4, 8.3, 9, 25, 31, 17], byField: 0.65, grain: 0.025 },
  Cropland: { from: [3, 6.8, 4, 44, 21, 9.5], to: [6.5, 10, 12.5, 25, 34, 23], byField: 0.92, grain: 0.01 },
  "Recent clearing": { from: [3.6, 4.6, 5, 13, 17, 13], to: [5.2, 7.4, 8.8, 23, 29, 17.5], byField: 0.55, grain: 0.07 },
  Town: { from: [5, 8, 8, 27, 24, 15], to: [11.5, 14, 16, 22, 29, 25], byField: 0, grain: 0.16 },
  Wetland: { from: [2.8, 4.4, 3.5, 13, 6.5, 3], to: [2.7, 5.2, 3.3, 28, 14, 5.8], byField: 0, grain: 0.06 },
  Water: { from: [2.6, 3.6, 2.6, 2.4, 1.2, 0.8], to: [5, 7.6, 7.4, 4.6, 1.6, 1], byField: 0, grain: 0.01 },
};
const LOOK_OF = new Map(CLASSES.map(({ value, name }) => [value, LOOKS[name]]));

/** Bell-shaped, with a standard deviation of 1. */
const bell = (layer, x, y) => 2 * (chance(layer, x, y) + chance(layer + 1, x, y) + chance(layer + 2, x, y) - 1.5);

function reflectance(cover, x, y) {
  const { from, to, byField, grain } = LOOK_OF.get(cover);
  // The draw that decides a plot's use also tells it from its neighbours.
  const plot = byField > 0 ? Math.floor(1e6 * plotAt(x, y, survey(x, y)).fate) : 0;
  const ofField = (layer) => chance(layer, plot);
  const patchy = 0.5 + 0.55 * ragged(600 + cover, x, y, 34);
  const place = byField * ofField(610) + (1 - byField) * patchy + 1.3 * grain * bell(611, x, y);
  const slope = 0.05 * (noise(615, x, y, 17) - noise(615, x + 4, y - 3, 17));
  const light = 1 + slope + 0.16 * byField * (ofField(616) - 0.5) + grain * bell(617, x, y);
  return from.map((level, band) => light * (level + place * (to[band] - level)));
}

/** A plane of bytes for each band, over the frame. */
export function image() {
  const cover = trueCover(YEAR);
  const clouds = cloudsOf(YEAR);
  const { width, height } = FRAME;
  // With a margin of one pixel, whose light spills in.
  const stride = width + 2;
  const ground = Array.from({ length: stride * (height + 2) }, (_, i) => {
    const [x, y] = [FRAME.x - 1 + (i % stride), FRAME.y - 1 + Math.floor(i / stride)];
    return reflectance(cover[y * WIDTH + x], x, y);
  });
  const planes = BANDS.map(() => new Uint8Array(width * height).fill(NODATA));
  for (let i = 0; i < width * height; i++) {
    const [column, row] = [i % width, Math.floor(i / width)];
    const [x, y] = [FRAME.x + column, FRAME.y + row];
    if (isHidden(x, y, clouds)) continue;
    const at = (row + 1) * stride + column + 1;
    const haze = 1 + noise(620, x, y, 260);
    planes.forEach((plane, band) => {
      const around =
        ground[at - 1][band] + ground[at + 1][band] + ground[at - stride][band] + ground[at + stride][band];
      const mixed = (1 - 4 * SPILL) * ground[at][band] + SPILL * around;
      const seen = mixed + haze * HAZE[band] + SENSOR_NOISE[band] * bell(630 + 3 * band, x, y);
      plane[i] = Math.min(255, Math.max(NODATA + 1, Math.round(LEVELS_PER_PERCENT * seen)));
    });
  }
  return planes;
}
