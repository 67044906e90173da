import type { RasterDescription } from "../../raster/raster.js";
import { type ClassRow, readAttributeTable } from "./attribute-table.js";
import type { Directory } from "./directory.js";
import { type Aux, decodeText } from "./sidecars.js";
import { Tag } from "./tags.js";
import { childNamed, childrenNamed, parseXml, unescapeXml, type XmlElement } from "./xml.js";

const MAX_COLOURS = 2 ** 16;
/** This many equal entries at the end of a table are filler, whatever their colour. */
const FILLER_RUN = 8;

async function readColourMap(directory: Directory): Promise<ClassRow[]> {
  const size = directory.count(Tag.ColorMap) / 3;
  if (!Number.isInteger(size) || size > MAX_COLOURS) return [];
  const levels = await directory.numbers(Tag.ColorMap);
  // The levels should have 16 bits, but some writers give them 8.
  const shift = levels.some((level) => level > 255) ? 8 : 0;
  return Array.from({ length: size }, (_, value) => ({
    value,
    name: "",
    rgb: [0, 1, 2].map((channel) => levels[channel * size + value] >> shift),
  }));
}

/** A table has an entry for every possible value. Unused ones have no name, and repeat black or the last colour. */
function usedColours(rows: ClassRow[]): [number, string][] {
  const coloured = rows.flatMap(({ value, name, rgb }) => {
    if (!rgb?.every((level) => level >= 0 && level <= 255)) return [];
    return { value, name, colour: `#${Buffer.from(rgb.map(Math.round)).toString("hex")}` };
  });
  const blackIsFiller = coloured.filter(({ colour }) => colour === "#000000").length > 1;
  const lastRun = coloured.findLastIndex(({ colour }) => colour !== coloured.at(-1)?.colour) + 1;
  const end = coloured.length - lastRun >= FILLER_RUN ? lastRun : coloured.length;
  return coloured
    .filter(({ name, colour }, i) => name || (i < end && !(blackIsFiller && colour === "#000000")))
    .map(({ value, colour }) => [value, colour]);
}

/** The GDAL_METADATA items of one band and of the whole file, by lower-case name. */
async function readMetadata(directory: Directory, band: number): Promise<Map<string, XmlElement>> {
  const items = childrenNamed(parseXml(decodeText(await directory.bytes(Tag.GdalMetadata))), "Item");
  return new Map(
    items
      .filter(({ attributes }) => Number(attributes.sample ?? band) === band)
      .map((item) => [item.attributes.name?.toLowerCase() ?? "", item]),
  );
}

/** ESA WorldCover's `legend`, a value and a name on each line, and the CF conventions' flags. */
function namesInMetadata(items: Map<string, XmlElement>): ClassRow[] {
  // GDAL escapes these texts twice.
  const text = (name: string) => unescapeXml(items.get(name)?.text ?? "").trim();
  const legend = [...text("legend").matchAll(/^[ \t]*(-?\d+)[ \t:=]+(.*)/gm)];
  const flags = text("flag_values").match(/-?\d+(\.\d*)?/g) ?? [];
  const meanings = text("flag_meanings").split(/\s+/);
  return [
    ...legend.map(([, value, name]) => ({ value: Number(value), name: name.trim() })),
    ...(flags.length === meanings.length
      ? flags.map((value, i) => ({ value: Number(value), name: meanings[i].replaceAll("_", " ") }))
      : []),
  ];
}

/** What the file and its .aux.xml say of the classes in one band, counted from 0. */
export async function readClasses(
  directory: Directory,
  band: number,
  aux: Aux,
): Promise<Pick<RasterDescription, "colours" | "names" | "warnings">> {
  const items = await readMetadata(directory, band);
  const table = (parent?: XmlElement) => readAttributeTable(childNamed(parent, "GDALRasterAttributeTable"));
  // Later sources override earlier ones.
  const sources: ClassRow[][] = [
    namesInMetadata(items),
    band === 0 ? await readColourMap(directory) : [],
    table(items.get("default_raster_attribute_table")),
    childrenNamed(childNamed(aux.band, "ColorTable"), "Entry").map(({ attributes }, value) => ({
      value,
      name: "",
      rgb: ["c1", "c2", "c3"].map((channel) => Number(attributes[channel])),
    })),
    table(aux.band),
    childrenNamed(childNamed(aux.band, "CategoryNames"), "Category").map(({ text }, value) => ({
      value,
      name: text.trim(),
    })),
  ].map((rows) => rows.filter(({ value }) => Number.isInteger(value)));

  const scale = Number((childNamed(aux.band, "Scale") ?? items.get("scale"))?.text ?? 1);
  const offset = Number((childNamed(aux.band, "Offset") ?? items.get("offset"))?.text ?? 0);
  const scaled = `${directory.source.name} has a scale of ${scale} and an offset of ${offset}. They are not applied: classes are the stored values.`;
  return {
    colours: new Map(sources.flatMap(usedColours)),
    names: new Map(sources.flat().flatMap(({ value, name }) => (name ? [[value, name]] : []))),
    warnings: Number.isNaN(scale + offset) || (scale === 1 && offset === 0) ? [] : [scaled],
  };
}
