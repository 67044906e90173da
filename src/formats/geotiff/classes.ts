import { hexColour } from "../../legend/colours.js";
import { keyOf, mergeKeys, type Swatch } from "../../legend/key.js";
import { NOT_SCALED, type RasterDescription } from "../../raster/raster.js";
import { withoutFiller } from "../legend/attribute-table.js";
import { readAttributeTable } from "./attribute-table.js";
import type { Directory } from "./directory.js";
import { type Aux, decodeText } from "./sidecars.js";
import { Tag } from "./tags.js";
import { childNamed, childrenNamed, parseXml, unescapeXml, type XmlElement } from "./xml.js";

const MAX_COLOURS = 2 ** 16;

async function readColourMap(directory: Directory): Promise<Swatch[]> {
  const size = directory.count(Tag.ColorMap) / 3;
  if (!Number.isInteger(size) || size > MAX_COLOURS) return [];
  const levels = await directory.numbers(Tag.ColorMap);
  // The levels should have 16 bits, but some writers give them 8.
  const shift = levels.some((level) => level > 255) ? 8 : 0;
  return Array.from({ length: size }, (_, value) => ({
    value,
    colour: hexColour([0, 1, 2].map((channel) => levels[channel * size + value] >> shift)),
  }));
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
function namesInMetadata(items: Map<string, XmlElement>): Swatch[] {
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

function tableIn(parent: XmlElement | undefined): Swatch[] {
  return withoutFiller(readAttributeTable(childNamed(parent, "GDALRasterAttributeTable")));
}

/** A band as GDAL describes it in XML: its category names, then its attribute table, then its colour table. */
export function classesInBand(band: XmlElement | undefined): Swatch[] {
  const categories = childrenNamed(childNamed(band, "CategoryNames"), "Category").map(({ text }, value) => ({
    value,
    name: text.trim(),
  }));
  const palette = childrenNamed(childNamed(band, "ColorTable"), "Entry").map(({ attributes }, value) => ({
    value,
    colour: hexColour(["c1", "c2", "c3"].map((channel) => Number(attributes[channel]))),
  }));
  const { names, colours } = keyOf("", [...withoutFiller(palette), ...tableIn(band), ...categories]);
  const values = new Set([...names.keys(), ...colours.keys()]);
  return [...values].map((value) => ({ value, name: names.get(value), colour: colours.get(value) }));
}

/** What GDAL's XML for a band says of its classes, and the tags too if the file is a TIFF. `band` counts from 0. */
export async function readClasses(
  name: string,
  aux: Aux,
  tiff?: { directory: Directory; band: number },
): Promise<Pick<RasterDescription, "colours" | "names" | "keys" | "scaling" | "title" | "warnings">> {
  const items = tiff ? await readMetadata(tiff.directory, tiff.band) : new Map<string, XmlElement>();
  const keys = [
    keyOf(aux.name, classesInBand(aux.band)),
    keyOf("the raster's attribute table", tableIn(items.get("default_raster_attribute_table"))),
    keyOf("the raster's colour table", tiff?.band === 0 ? withoutFiller(await readColourMap(tiff.directory)) : []),
    keyOf("the raster's metadata", namesInMetadata(items)),
  ];

  const scale = Number((childNamed(aux.band, "Scale") ?? items.get("scale"))?.text ?? 1);
  const offset = Number((childNamed(aux.band, "Offset") ?? items.get("offset"))?.text ?? 0);
  const scaled = `${name} has a scale of ${scale} and an offset of ${offset}. ${NOT_SCALED}`;
  const isScaled = Number.isFinite(scale + offset) && scale !== 0 && (scale !== 1 || offset !== 0);
  return {
    ...mergeKeys(keys),
    keys,
    title: (childNamed(aux.band, "Description") ?? items.get("description"))?.text.trim(),
    scaling: isScaled ? { scale, offset } : undefined,
    warnings: isScaled ? [scaled] : [],
  };
}
