import { parseBy } from "../pipeline/option-kinds.js";
import { QUERY_OPTIONS } from "../pipeline/query/options.js";
import { query as queryLayer, refuseConflicts } from "../pipeline/query/query.js";
import { classAreasText } from "../report/class-areas.js";
import { wrote } from "../report/columns.js";
import type { Command } from "./command.js";

export const query: Command = async (inputs, flags, observer) => {
  const options = parseBy(QUERY_OPTIONS, flags);
  refuseConflicts(inputs, options);
  const summary = await queryLayer(inputs[0], options, observer);
  const { features, files, warnings } = summary;
  const table =
    features > 0
      ? classAreasText(summary)
      : `No feature is selected${files.length > 0 ? ", so the layer is empty" : ""}.`;
  return {
    summary,
    warnings,
    ok: true,
    text: files.length > 0 ? `${table}\n\n${wrote(files)}` : table,
  };
};
