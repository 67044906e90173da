// A large raster from a small one. Every other copy is mirrored, so that patches continue across the joins.

import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, parse } from "node:path";
import { describe, rawVrt, vrt, writeGeoTiff } from "./geotiff.js";
import { call } from "./programs.js";
import { wholeNumber } from "./script.js";

const CACHE = join(tmpdir(), "landvec-mosaics");

const ARRAYS_BY_SIZE = { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array, 8: BigUint64Array };

/** Writes copy-XY.vrt, where X and Y are 1 if that axis is reversed. GDAL can read rows upwards, but not backwards. */
function writeMirrorImages(raster, copy, folder) {
  const { width, height } = copy;
  call("gdal_translate", "-q", "-b", 1, "-of", "ENVI", raster, join(folder, "copy-0.raw"));
  const bytes = new Uint8Array(readFileSync(join(folder, "copy-0.raw")));
  const across = bytes.length / (width * height);
  const samples = new ARRAYS_BY_SIZE[across](bytes.buffer);
  for (let y = 0; y < height; y++) samples.subarray(y * width, (y + 1) * width).reverse();
  writeFileSync(join(folder, "copy-1.raw"), bytes);
  const row = across * width;
  for (const x of [0, 1]) {
    for (const y of [0, 1]) {
      const layout = { first: y * (height - 1) * row, across, down: y ? -row : row };
      writeFileSync(join(folder, `copy-${x}${y}.vrt`), rawVrt(copy, `copy-${x}.raw`, layout));
    }
  }
}

/** The path of `count` x `count` copies of the raster's first band, made unless an earlier run has. */
function mosaicOf(raster, count, folder) {
  const digest = createHash("sha256").update(readFileSync(raster)).digest("hex").slice(0, 12);
  const path = join(CACHE, `${parse(raster).name}-${digest}-${count}x${count}.tif`);
  if (existsSync(path)) return path;
  console.error(`Making ${path}`);
  mkdirSync(CACHE, { recursive: true });

  const { size, bands, geoTransform, coordinateSystem } = describe(raster);
  const [width, height] = size;
  const copy = { width, height, type: bands[0].type };
  writeMirrorImages(raster, copy, folder);

  const sources = Array.from({ length: count * count }, (_, i) => {
    const [x, y] = [i % count, Math.floor(i / count)];
    return `<SimpleSource>
      <SourceFilename relativeToVRT="1">copy-${x % 2}${y % 2}.vrt</SourceFilename>
      <SrcRect xOff="0" yOff="0" xSize="${width}" ySize="${height}"/>
      <DstRect xOff="${x * width}" yOff="${y * height}" xSize="${width}" ySize="${height}"/>
    </SimpleSource>`;
  });
  const whole = {
    ...copy,
    width: count * width,
    height: count * height,
    nodata: bands[0].noDataValue,
    crs: coordinateSystem?.wkt,
    transform: geoTransform,
  };
  return writeGeoTiff(path, vrt(whole, sources.join("")), folder);
}

/** What RASTER or RASTER:N names. */
export function rasterOf(argument, folder) {
  const [, path, count] = /^(.*?)(?::(\d+))?$/s.exec(argument);
  const { name } = parse(path);
  if (!count) return { name, path };
  return { name: `${name}, ${count} x ${count}`, path: mosaicOf(path, wholeNumber(count, "N"), folder) };
}
