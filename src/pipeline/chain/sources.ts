// The files on which a step's result depends.
import { existsSync, statSync } from "node:fs";
import { basename, dirname, extname, join, resolve } from "node:path";
import { isUrl } from "../../formats/raster/address.js";
import { expandPatterns } from "../../formats/raster/patterns.js";
import { findRecorded, lastJobIn } from "../last-job.js";
import { namesIn } from "./paths.js";
import type { Reading } from "./plan.js";

/** What follows a file's name, or its stem, in the files that are read with it. */
const SIDECAR = /^(\.(aux\.xml|msk|wld|tfw|tiff?w|aww|ascw|prj|qml|clr|vat\.dbf|vat\.cpg|dbf|shx|cpg)|-wal)$/i;

/** Absolute paths, or nothing if one is a URL, of which we cannot tell whether it has changed. */
export async function sourcesOf(reads: Reading[]): Promise<string[] | undefined> {
  const files: string[] = [];
  for (const { path } of reads) {
    if (isUrl(path)) return undefined;
    // What is missing is for the command to explain.
    for (const each of await expandPatterns([path]).catch(() => [])) files.push(...(await membersOf(each)));
  }
  if (files.some(isUrl)) return undefined;
  const folders = new Map([...new Set(files.map(dirname))].map((folder) => [folder, byStem(namesIn(folder))]));
  const all = files.flatMap((file) => [file, ...sidecarsOf(file, folders.get(dirname(file)))]);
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

const firstPart = (name: string): string => name.split(".")[0];

function byStem(names: string[]): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const name of names) if (!groups.get(firstPart(name))?.push(name)) groups.set(firstPart(name), [name]);
  return groups;
}

function sidecarsOf(file: string, neighbours: Map<string, string[]> | undefined): string[] {
  const starts = [basename(file), basename(file, extname(file))];
  return (neighbours?.get(firstPart(starts[0])) ?? [])
    .filter((name) => starts.some((start) => name.startsWith(start) && SIDECAR.test(name.slice(start.length))))
    .map((name) => join(dirname(file), name));
}
