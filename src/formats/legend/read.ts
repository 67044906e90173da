import { Failure } from "../../failure.js";
import type { Legend } from "../../legend/legend.js";
import { readText } from "../text.js";

/** Reads a legend in YAML (by its extension, or its key `classes`) or CSV. */
export async function readLegend(path: string): Promise<Legend> {
  const { text, warnings } = await readText(path);
  const refuse = (cause: string) =>
    new Failure("input", `${path} ${cause}.\nGive a legend in CSV or YAML, with a value and a name for each class.`);
  if (text.trim() === "") throw refuse("is empty");
  if (text.trimStart().startsWith("<")) throw refuse("is XML or HTML");
  const isYaml = /\.(ya?ml|json)$/i.test(path) || (!/\.[ct]sv$/i.test(path) && /^classes:/m.test(text));
  const parse = isYaml ? (await import("./yaml.js")).parseYamlLegend : (await import("./csv.js")).parseCsvLegend;
  const legend = parse(path, text);
  if (legend.entries.length === 0) throw refuse("lists no class");
  return { ...legend, warnings: [...warnings, ...legend.warnings] };
}
