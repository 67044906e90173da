import { closeSync, openSync, readSync } from "node:fs";
import { Failure } from "../failure.js";
import type { VectorFile } from "./layer-reader.js";

const READ_FAULTS: Record<string, string> = {
  ENOENT: "does not exist.\nCheck the path.",
  ENOTDIR: "does not exist.\nCheck the path.",
  EISDIR: 'is a folder.\nName a file inside it, such as "landcover.gpkg".',
  EACCES: "may not be read.\nCheck its permissions.",
};

/** Tells the format by the file's first bytes, not by its name. */
export async function openVector(path: string): Promise<VectorFile> {
  const head = headOf(path);
  if (head.startsWith("SQLite format 3\0")) return (await import("./geopackage/read.js")).openGeoPackage(path);
  if (/^\s*\{/.test(head)) return (await import("./geojson/read.js")).openGeoJson(path);
  if (head === "") throw new Failure("input", `${path} is empty.\nWrite or copy it again.`);
  if (/^\ufffd{0,2}\0?\{\0/.test(head)) {
    throw new Failure("input", `${path} is in UTF-16, which GeoJSON does not allow.\nSave it as UTF-8.`);
  }
  const wayOut = /^(II[*+]\0|MM\0[*+])/.test(head)
    ? "It is a raster: name the vector map first, and the raster after --against or --aggregated."
    : 'Convert it with "ogr2ogr -f GPKG".';
  throw new Failure("input", `${path} is neither a GeoPackage nor GeoJSON.\n${wayOut}`);
}

function headOf(path: string): string {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    const bytes = Buffer.alloc(1024);
    return bytes.toString("utf8", 0, readSync(descriptor, bytes, 0, bytes.length, 0));
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new Failure(
      "input",
      `${path} ${READ_FAULTS[code] ?? `cannot be read (${message}).\nName an ordinary file.`}`,
    );
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
