import { Failure } from "../failure.js";
import { addressOf, isDatabaseUrl, URL_SPELLING, urlOf } from "../formats/postgis/address.js";
import type { Flags } from "./option-kinds.js";

/** As GDAL, libpq, JDBC and others take them. Mistaken for paths, they would be quoted with their passwords. */
const FOREIGN =
  /^(PG:|jdbc:postgres|postgis:\/\/|postgres(ql)?\+\w+:\/\/|postgres(ql)?:(?!\/\/)|(\w+=\S*\s+)*password=)/i;

/** The arguments with no password in any database URL, and with --table in each input that names no table. */
export function concealUrls(inputs: string[], flags: Flags): [inputs: string[], flags: Flags] {
  const { output, postgis, table, queue } = flags;
  if ([...inputs, ...Object.values(flags)].some((text) => FOREIGN.test(String(text)))) {
    throw new Failure("usage", `a database was named as another program names it.\nGive its URL, as ${URL_SPELLING}.`);
  }
  if (
    [...inputs, ...Object.values(flags).flat()].some((text) => text !== queue && /^rediss?:\/\//i.test(String(text)))
  ) {
    throw new Failure("usage", "a Redis URL was given where it has no use.\nPut it after --queue.");
  }
  if (typeof output === "string" && isDatabaseUrl(output)) {
    throw new Failure("usage", "-o takes a path.\nGive a database's URL with --postgis.");
  }
  if (table !== undefined && postgis === undefined && !inputs.some(isDatabaseUrl)) {
    throw new Failure(
      "usage",
      "--table names a table of a database, but no database was named.\nAdd --postgis <url>, or leave it out.",
    );
  }
  const conceal = (text: string, fallback?: string) =>
    isDatabaseUrl(text) ? urlOf({ table: fallback, ...addressOf(text) }) : text;
  return [
    inputs.map((input) => conceal(input, typeof table === "string" ? table : undefined)),
    Object.fromEntries(
      Object.entries(flags).map(([name, value]) => [
        name,
        Array.isArray(value) ? value.map((each) => conceal(each)) : typeof value === "string" ? conceal(value) : value,
      ]),
    ),
  ];
}
