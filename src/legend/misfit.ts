import type { Legend } from "./legend.js";
import type { Lookup } from "./lookup.js";

const MOST_LISTED = 8;

/** A warning if the legend seems to be for another map. A file need not list every class, but a producer's legend does. */
export function misfit({ path, entries, complete }: Legend, present: number[], lookup: Lookup): string[] {
  const listed = new Set(entries.flatMap(({ subject }) => lookup.find(subject)));
  const lacking = present.filter((value) => !listed.has(value));
  const describes = entries.some(({ subject, name, colour }) => subject.values && (name ?? colour));
  if (lacking.length === 0 || !(complete || (describes && lacking.length === present.length))) return [];
  const values = lacking.slice(0, MOST_LISTED).join(", ") + (lacking.length > MOST_LISTED ? ", ..." : "");
  const count = lacking.length === present.length ? "any" : lacking.length;
  return [
    `The legend ${path} does not list ${count} of the map's ${present.length} values (${values}). Check that it is this map's legend.`,
  ];
}
