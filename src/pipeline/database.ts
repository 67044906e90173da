import { Failure } from "../failure.js";
import { addressOf, isDatabaseUrl, serverOf } from "../formats/postgis/address.js";
import { checked, tableNameOf } from "../formats/postgis/names.js";
import type { DatabaseWriter } from "../formats/postgis/write.js";
import type { Options } from "./options.js";

/**
 * The writer for --postgis, if that was given. Each layer's table has the layer's name, or --table's. With several
 * layers that is followed by the layer's name, less `prefix`.
 */
export async function databaseFor(
  { postgis, table: option, overwrite = false }: Options,
  { layers, prefix = "", inputs = [] }: { layers: string[]; prefix?: string; inputs?: string[] },
  signal: AbortSignal | undefined,
): Promise<DatabaseWriter | undefined> {
  if (postgis === undefined) return undefined;
  const address = addressOf(postgis);
  const typed = address.table ?? option;
  const base = typed === undefined ? undefined : tableNameOf(typed);
  const tables = layers.map((layer) => {
    if (!base) return checked({ name: layer });
    return layers.length === 1 ? base : checked({ ...base, name: `${base.name}_${layer.slice(prefix.length)}` });
  });
  const repeated = tables.find(({ name }, i) => tables.findIndex((other) => other.name === name) < i);
  if (repeated)
    throw new Failure("usage", `two layers would go to the table ${repeated.name}.\nRename one of the inputs.`);
  for (const input of inputs.filter(isDatabaseUrl).map(addressOf)) {
    const read =
      serverOf({ ...input, user: "" }) === serverOf({ ...address, user: "" }) &&
      input.table &&
      tableNameOf(input.table);
    if (
      !read ||
      !tables.some(({ schema = "public", name }) => name === read.name && schema === (read.schema ?? "public"))
    )
      continue;
    throw new Failure(
      "usage",
      `the table ${input.table} is the input, and would be lost.\nName the output's table in its URL, as in --postgis "${serverOf(address)}?table=simplified".`,
    );
  }
  return (await import("../formats/postgis/write.js")).openDatabase(address, tables, overwrite, signal);
}
