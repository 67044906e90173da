import type { Column, Field } from "../geometry/features.js";

/** As national agencies and GADM call the field, the most certain first. */
const NAME_FIELDS = [/^(name|nome|nombre|nom|naam|zone|zona)$/i, /^(nm|nom|nome|nombre|name)_|name|nome|nombre|_nm$/i];

/** Each feature's value as a name, which is empty for a null. */
export function namesIn(column: Column, features: number[]): string[] {
  return features.map((feature) => {
    if (column instanceof Float64Array) return Number.isNaN(column[feature]) ? "" : String(column[feature]);
    // An accent can be stored in two ways, and a fixed column pads its text.
    return (column.texts[column.codes[feature]] ?? "").normalize().trim();
  });
}

/**
 * The field that best names these features, or -1. Of the fields that are called a name it is the one that tells most
 * of them apart, and failing those the first text, or else whole number, that tells all apart.
 */
export function likelyField(fields: Field[], columns: Column[], features: number[]): number {
  const distinct = (field: number) => new Set(namesIn(columns[field], features).filter(Boolean)).size;
  const ofType = (...types: Field["type"][]) => [...fields.keys()].filter((i) => types.includes(fields[i].type));
  const [texts, numbers] = [ofType("text"), ofType("integer", "bigint")];
  const called = NAME_FIELDS.flatMap((pattern) => [...texts, ...numbers].filter((i) => pattern.test(fields[i].name)));
  const counts = called.map(distinct);
  const most = Math.max(1, ...counts);
  if (counts.includes(most)) return called[counts.indexOf(most)];
  return [...texts, ...numbers].find((field) => distinct(field) === features.length) ?? -1;
}
