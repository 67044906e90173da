import { existsSync, statSync } from "node:fs";
import { basename, extname } from "node:path";

/** Ours, then the indexes and notes that other programs add. A style is its owner's work, and stays. */
const EXTENSIONS = [".shx", ".dbf", ".prj", ".cpg", ".qix", ".sbn", ".sbx", ".qpj", ".idm", ".ind", ".shp.xml"];

/** A volume ends only when it is nearly full, so a namesake that follows a smaller one is not ours. */
const NEARLY_FULL = 2 ** 30;

/** A file of the Shapefile at `path`. Volumes count from 1: `map.shp`, `map_part2.shp`. */
export function volumeFile(path: string, volume: number, extension: string): string {
  const own = extname(path);
  const cased = own === own.toUpperCase() ? extension.toUpperCase() : extension;
  return path.slice(0, -own.length) + (volume > 1 ? `_part${volume}` : "") + (extension === ".shp" ? own : cased);
}

function isShapefileName(path: string): boolean {
  return extname(path).toLowerCase() === ".shp";
}

/** The names of the files beside `path` that belong to an earlier Shapefile of that name. */
export function shapefileCompanions(path: string): string[] {
  const found: string[] = [];
  for (let volume = 1, follows = isShapefileName(path); follows; volume++) {
    const present = (extensions: string[]) =>
      extensions.map((each) => volumeFile(path, volume, each)).filter(existsSync);
    found.push(...present(volume > 1 ? [".shp", ".qml", ...EXTENSIONS] : EXTENSIONS));
    follows = present([".shp", ".dbf"]).some((file) => statSync(file).size > NEARLY_FULL);
  }
  return found.map((file) => basename(file));
}
