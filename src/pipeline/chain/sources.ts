// The files on which a step's result depends.
import { existsSync, statSync } from "node:fs";
import { extname, join, resolve } from "node:path";
import { followLinks } from "../../formats/disk.js";
import { isUrl } from "../../formats/raster/address.js";
import { expandPatterns } from "../../formats/raster/patterns.js";
import { createSidecarFinder } from "../../formats/sidecars.js";
import { findRecorded, lastJobIn } from "../last-job.js";
import type { Reading } from "./plan.js";

/** Indexes, overviews and notes, which a GIS may add whenever it looks at a file. */
const UNREAD = /(\.(ovr|rrd|aux|qix|sb[nx]|fb[nx]|idm|ind|atx|qmd|(?<!aux\.)xml)|-(shm|wal|journal))$/i;

/** Absolute paths, or nothing if one is a URL, of which we cannot tell whether it has changed. */
export async function sourcesOf(reads: Reading[]): Promise<string[] | undefined> {
  const files: string[] = [];
  for (const { path } of reads) {
    if (isUrl(path)) return undefined;
    // What is missing is for the command to explain.
    for (const each of await expandPatterns([path]).catch(() => [])) files.push(...(await membersOf(each)));
  }
  if (files.some(isUrl)) return undefined;
  const sidecars = files.flatMap(createSidecarFinder()).map(({ path }) => path);
  // SQLite keeps its log beside the real file.
  const logs = files.map((file) => `${followLinks(file)}-wal`);
  const all = [...files, ...sidecars.filter((path) => !UNREAD.test(path)), ...logs];
  // SQLite's log is empty while a GeoPackage is merely open.
  return [...new Set(all.map((file) => resolve(file)))].filter(
    (file) => statSync(file, { throwIfNoEntry: false })?.size,
  );
}

async function membersOf(path: string): Promise<string[]> {
  if (!existsSync(path)) return [];
  if (statSync(path).isDirectory()) return productsIn(path);
  if (extname(path).toLowerCase() !== ".vrt") return [path];
  const raster = await (await import("../input/open.js")).openRaster(path, { band: 1 }).catch(() => undefined);
  await raster?.close();
  return raster?.files ?? [path];
}

/** Later steps may write in the folder too, so only what its summary lists counts. A sheet also draws its zones. */
function productsIn(folder: string): string[] {
  const { names = ["landcover.gpkg", "change.gpkg"], zones } = lastJobIn(folder) ?? {};
  const drawn = zones && findRecorded(zones, folder);
  return [...["summary.json", ...names].map((name) => join(folder, name)), ...(drawn ? [drawn] : [])];
}
