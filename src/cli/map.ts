import { map as drawMap } from "../pipeline/map/map.js";
import { parseOptions } from "../pipeline/options.js";
import { counted, wrote } from "../report/columns.js";
import { formatScale } from "../report/language.js";
import { type Command, required } from "./command.js";

export const map: Command = async ([folder], flags, observer) => {
  const options = parseOptions(flags);
  const summary = await drawMap(folder, required(options.output, "<file.pdf>"), options, observer);
  const { layer, scale, paper, orientation, sheets, index, warnings, files } = summary;
  const pages = `${counted(sheets.length, "sheet")}${index ? " and an index" : ""}`;
  const text = `${layer} at ${formatScale(scale, "en")}: ${pages} on ${paper.toUpperCase()} ${orientation}`;
  return { summary, warnings, ok: true, text: `${text}\n\n${wrote(files)}` };
};
