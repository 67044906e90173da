import { Failure } from "../../failure.js";
import type { Raster } from "../../raster/raster.js";
import { type ByteSource, type OpenSource, openLocalFile } from "../geotiff/byte-source.js";
import { type BandOptions, openTiff } from "../geotiff/open.js";
import { textOf } from "../geotiff/sidecars.js";
import { nameOf, urlOf } from "./address.js";
import { isAsciiGrid } from "./ascii-header.js";
import type { Access, Sightings } from "./remote.js";
import type { Vrt } from "./vrt.js";

/** One band of one file, as plain data. */
export interface RasterFile extends BandOptions {
  /** A path, or a URL that may hold secrets. Messages give `nameOf` it. */
  location: string;
  /** Filled in when a URL is first opened. */
  sightings?: Sightings;
  /** The VRT that names it. */
  within?: { name: string; dataType: string };
}

const HEAD = 512;
/** Enough for the files that one window of a mosaic meets, and far under any limit on descriptors. */
const MOST_OPEN = 16;

async function headOf(source: ByteSource): Promise<string> {
  const bytes = Buffer.alloc(Math.min(HEAD, source.size));
  await source.read(0, bytes);
  return bytes.toString("latin1");
}

/** Tells the format by the file's first bytes, not by its name. */
async function openFile(file: RasterFile, access: Access): Promise<Raster | Vrt> {
  const [url, name] = [urlOf(file.location), nameOf(file.location)];
  let open: OpenSource = openLocalFile;
  if (url) {
    file.sightings ??= {};
    open = (await import("./remote.js")).remoteOpener(url, file.sightings, access);
  }
  const source = await open(name);
  if (!source) {
    const named = file.within ? `, which ${file.within.name} names,` : "";
    throw new Failure("input", `${name}${named} does not exist. Check the path.`);
  }
  try {
    const head = await headOf(source);
    if (/^(\xef\xbb\xbf)?\s*</.test(head) && head.includes("<VRTDataset")) {
      const vrt = (await import("./vrt.js")).parseVrt(
        await textOf(source, "Split it, or name its files instead."),
        file,
      );
      await source.close();
      return vrt;
    }
    const raster = await (isAsciiGrid(head) ? (await import("./ascii-grid.js")).openAsciiGrid : openTiff)(
      source,
      open,
      file,
    );
    return file.within ? (await import("./data-types.js")).heldTo(raster, name, file.within) : raster;
  } catch (error) {
    await source.close();
    throw error;
  }
}

/** Keeps the files that were used last open. One stays valid until several others have been asked for. */
export interface FilePool {
  openAny(file: RasterFile): Promise<Raster | Vrt>;
  /** Refuses a VRT. */
  open(file: RasterFile): Promise<Raster>;
  close(): Promise<void>;
}

export function createFilePool(access: Access): FilePool {
  /** The least recently used first. */
  const rasters = new Map<string, { raster: Raster; sightings?: Sightings }>();

  async function openAny(file: RasterFile): Promise<Raster | Vrt> {
    const key = `${file.band} ${file.nodata} ${file.location}`;
    const known = rasters.get(key);
    const raster = known?.raster ?? (await openFile(file, access));
    if ("pieces" in raster) return raster;
    if (known?.sightings) file.sightings = known.sightings;
    rasters.delete(key);
    rasters.set(key, { raster, sightings: file.sightings });
    for (const [oldKey, old] of rasters) {
      if (rasters.size <= MOST_OPEN) break;
      rasters.delete(oldKey);
      await old.raster.close();
    }
    return raster;
  }

  return {
    openAny,
    async open(file) {
      const raster = await openAny(file);
      if (!("pieces" in raster)) return raster;
      throw new Failure(
        "input",
        `${nameOf(file.location)} is a VRT inside ${file.within?.name ?? "a mosaic"}, which landvec does not read.\n` +
          "Give one VRT that lists all the files, or the files themselves.",
      );
    },
    async close() {
      for (const { raster } of rasters.values()) await raster.close();
      rasters.clear();
    },
  };
}
