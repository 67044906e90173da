import sharp from "sharp";
import type { Page } from "./scene.js";
import { svgOf } from "./svg.js";
import type { Typeface } from "./typeface.js";

/** The file records `dpi`, so that it prints at its scale. */
export function pngOf(page: Page, typeface: Typeface, dpi: number): Promise<Buffer> {
  const svg = Buffer.concat(Array.from(svgOf(page, "", typeface, dpi), (piece) => Buffer.from(piece)));
  return sharp(svg, { unlimited: true, limitInputPixels: false }).removeAlpha().withDensity(dpi).png().toBuffer();
}
