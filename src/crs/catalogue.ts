// The one file in this folder that reads from disk. Import it lazily.
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";

/** A CRS in Esri's copy of the EPSG registry. */
export interface Entry {
  wkid: number;
  latestWkid: number;
  /** The code of a projected CRS's geographic one. */
  gcsWkid?: number;
  wkt: string;
  description: string;
  authority: string;
}

export async function entryWithCode(code: number): Promise<Entry | undefined> {
  const texts = [`"wkid": ${code},`, `"latestWkid": ${code},`];
  return (await search("geogcs", texts)) ?? search("projcs", texts);
}

/** The first geographic CRS on the datum with this Esri name. */
export function entryWithDatum(name: string): Promise<Entry | undefined> {
  return search("geogcs", [JSON.stringify(`DATUM["${name}"`).slice(1, -1)]);
}

/** Importing the package parses 15 MB of JSON; searching the bytes and parsing one entry takes a tenth of the time. */
async function search(list: string, texts: string[]): Promise<Entry | undefined> {
  const bytes = await readFile(createRequire(import.meta.url).resolve(`@esri/proj-codes/pe_list_${list}.json`));
  for (const text of texts) {
    const at = bytes.indexOf(text);
    if (at < 0) continue;
    const start = bytes.lastIndexOf('{ "wkid"', at);
    return JSON.parse(`${bytes.toString("utf8", start, bytes.indexOf("\n  }", at))}}`);
  }
  return undefined;
}
