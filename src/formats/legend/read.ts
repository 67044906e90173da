import { existsSync } from "node:fs";
import { Failure } from "../../failure.js";
import { legendOf } from "../../legend/key.js";
import type { Legend } from "../../legend/legend.js";
import { PUBLISHED_NAMES, publishedLegend } from "../../legend/published/published.js";
import { didYouMean } from "../../legend/spelling.js";
import { childNamed, parseXml } from "../geotiff/xml.js";
import { readText, unfenced } from "../text.js";
import { isColourMap, parseColourMap } from "./colour-map.js";

/** What `--legend` names: a published legend, or a file in any of the formats that hold one. */
export async function readLegend(path: string): Promise<Legend> {
  const published = publishedLegend(path);
  if (published) return published;
  if (/^[\w -]+$/.test(path) && !existsSync(path)) {
    const choices = `Give a file, or one of ${PUBLISHED_NAMES.join(", ")}.`;
    throw new Failure("input", `${path} does not exist.${didYouMean(path, PUBLISHED_NAMES)}\n${choices}`);
  }
  const legend = /\.dbf$/i.test(path)
    ? legendOf(path, ...(await (await import("./vat.js")).readVat(path)))
    : await readTextLegend(path);
  if (legend.entries.length === 0) throw refusal(path, "lists no class");
  return legend;
}

async function readTextLegend(path: string): Promise<Legend> {
  const { text: typed, warnings } = await readText(path);
  const text = unfenced(typed);
  if (text.trim() === "") throw refusal(path, "is empty");
  if (/\.qml$/i.test(path)) {
    return legendOf(path, (await import("./qml.js")).parseQml(path, text).swatches, warnings);
  }
  if (text.trimStart().startsWith("<")) {
    const band = childNamed(parseXml(text), "PAMRasterBand");
    if (!band) throw refusal(path, "is XML or HTML, but neither a .qml style nor a whole .aux.xml file");
    return legendOf(path, (await import("../geotiff/classes.js")).classesInBand(band), warnings);
  }
  const isTable = /\.[ct]sv$/i.test(path);
  const isYaml = /\.(ya?ml|json)$/i.test(path) || (!isTable && /^classes:/m.test(text));
  if (/\.clr$/i.test(path) || (!isTable && !isYaml && isColourMap(text))) {
    return legendOf(path, parseColourMap(path, text), warnings);
  }
  const parse = isYaml ? (await import("./yaml.js")).parseYamlLegend : (await import("./csv.js")).parseCsvLegend;
  const legend = parse(path, text);
  return { ...legend, warnings: [...warnings, ...legend.warnings] };
}

function refusal(path: string, cause: string): Failure {
  return new Failure(
    "input",
    `${path} ${cause}.\nGive a legend in CSV or YAML with a value and a name for each class, or a .qml, .clr or .vat.dbf file.`,
  );
}
