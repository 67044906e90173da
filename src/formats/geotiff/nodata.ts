import type { NoData } from "./blocks.js";
import type { Directory } from "./directory.js";
import { damaged } from "./refusals.js";
import { asSample } from "./samples.js";
import { type Aux, brokenSidecar, parseNumber } from "./sidecars.js";
import type { Storage } from "./storage.js";
import { Tag } from "./tags.js";
import { childNamed } from "./xml.js";

async function taggedNodata(directory: Directory): Promise<number | undefined> {
  const [text] = (await directory.bytes(Tag.GdalNodata)).toString("latin1", 0, 400).split("\0");
  const value = parseNumber(text);
  if (value === undefined && text.trim()) throw damaged(directory.source.name, "its no-data value is not a number");
  return value;
}

function auxNodata(aux: Aux): number | undefined {
  const element = childNamed(aux.band, "NoDataValue");
  if (!element) return undefined;
  // GDAL adds the exact bytes where the text is rounded.
  const exact = Buffer.from(element.attributes.le_hex_equiv ?? "", "hex");
  const value = exact.length === 8 ? exact.readDoubleLE() : parseNumber(element.text);
  if (value === undefined) throw brokenSidecar(aux.name, "its no-data value is not a number");
  return value;
}

/** The user's value overrides the sidecar's, which overrides the tag. NaN needs no mention: it is always no data. */
export async function resolveNodata(
  directory: Directory,
  storage: Storage,
  aux: Aux,
  asked?: number,
): Promise<NoData & { warnings: string[] }> {
  const tagged = await taggedNodata(directory);
  const stated = asked ?? auxNodata(aux) ?? tagged;
  const sparse = asSample(storage, tagged ?? 0) ?? 0;
  if (stated === undefined || Number.isNaN(stated)) return { sparse, warnings: [] };
  const value = asSample(storage, stated);
  const warning = `The pixels of ${storage.source.name} cannot hold the no-data value ${stated}, so it matches none.`;
  return { value, sparse, warnings: value === undefined ? [warning] : [] };
}
