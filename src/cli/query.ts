import { Failure } from "../failure.js";
import { parseBy } from "../pipeline/option-kinds.js";
import { QUERY_OPTIONS } from "../pipeline/query/options.js";
import { query as queryLayer } from "../pipeline/query/query.js";
import { classAreasText } from "../report/class-areas.js";
import type { Command } from "./command.js";
import { favourShortJob } from "./short-job.js";

export const query: Command = async (inputs, flags, observer) => {
  if (inputs.length > 1) {
    throw new Failure(
      "usage",
      `query selects from one layer, and ${inputs.length} files were named.\nGive the other layer with --with.`,
    );
  }
  favourShortJob(inputs[0]);
  const summary = await queryLayer(inputs[0], parseBy(QUERY_OPTIONS, flags), observer);
  const { features, files, warnings } = summary;
  const table =
    features > 0
      ? classAreasText(summary)
      : `No feature is selected${files.length > 0 ? ", so the layer is empty" : ""}.`;
  return {
    summary,
    warnings,
    ok: true,
    text: files.length > 0 ? `${table}\n\nWrote ${files.join("\n      ")}` : table,
  };
};
