// Selects by place and by class, batch by batch.
import { EVERYWHERE } from "../../crs/reach.js";
import { Failure } from "../../failure.js";
import { indexed } from "../../query/indexed.js";
import { classField, requireField, valueAt } from "../class-areas.js";
import { type OneLayer, openOneLayer } from "../input/one-layer.js";
import type { Observer } from "../workshop.js";
import { advance } from "../write-layers.js";
import { type Classes, chosenValues, filtered, noteClasses } from "./classes.js";
import { boxCondition, type Condition, layerCondition } from "./conditions.js";
import { type Invalid, invalidWarnings, noteInvalid } from "./invalid.js";
import type { QueryOptions } from "./options.js";
import { commonBox, type Sieve, type Source, sourceOf } from "./source.js";

export async function selectFrom(
  input: string,
  other: OneLayer | undefined,
  options: QueryOptions,
  observer: Observer,
) {
  const open = await openOneLayer(input, options);
  try {
    const source = await sourceOf(open);
    const { file, fields } = source;
    const field = options.only
      ? requireField(fields, options.field ?? "class", file, "--field")
      : classField(fields, options.field, file);
    const [ours, theirs]: Invalid[] = [file, other?.file ?? ""].map((name) => ({ file: name, count: 0 }));
    const warnings = [...(other?.warnings ?? [])];
    const isEmpty = !(source.extent[0] <= source.extent[2]);
    const site = isEmpty ? { ...source, extent: [0, 0, 0, 0] as Source["extent"] } : source;
    const conditions: Condition[] = [];
    if (other) conditions.push(await layerCondition(other, site, options, theirs, warnings));
    if (options.bbox !== undefined) conditions.push(await boxCondition(options.bbox, site, warnings));

    const classes: Classes = new Map();
    const sieve: Sieve = async (batch, fids, done) => {
      await advance(observer, "select", done, 1);
      if (options.only) noteClasses(classes, { fields, features: batch }, field);
      const layer = indexed(batch);
      const selections = conditions.map(({ select }) => select(layer));
      const marks = new Uint8Array(fids.length).fill(1);
      for (const { selected } of selections) for (let i = 0; i < marks.length; i++) marks[i] &= selected[i];
      noteInvalid(ours, layer, fids, (feature) =>
        selections.every(({ selected, met }) => selected[feature] || met[feature]),
      );
      return marks;
    };
    let layer = await source.sift(sieve, conditions.map(({ near }) => near).reduce(commonBox, EVERYWHERE));
    if (options.only && !isEmpty) {
      const choice = await chooseOnly(options.only, classes, field, layer.skipped ? source : undefined);
      const column = layer.features.columns[field];
      layer = filtered(layer, (feature) => choice.values.has(valueAt(column, feature)));
      warnings.push(...choice.warnings);
    }
    const misses = isEmpty ? [`${file} has no geometry.`] : conditions.flatMap(({ miss }) => miss ?? []);
    return {
      layer,
      extent: Float64Array.from(isEmpty ? [] : source.extent),
      lengths: conditions[0]?.lengths,
      invalid: ours.count + theirs.count,
      warnings: [...layer.warnings, ...warnings, ...misses, ...[ours, theirs].flatMap(invalidWarnings)],
    };
  } finally {
    open.close();
  }
}

/** With `unread`, the classes are those of a part of the map, and a name that they lack may be in the rest. */
async function chooseOnly(typed: string[], classes: Classes, field: number, unread?: Source) {
  if (unread) {
    try {
      const choice = chosenValues(typed, classes, "--only");
      if (choice.warnings.length === 0) return choice;
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
    }
    for await (const features of unread.all()) noteClasses(classes, { fields: unread.fields, features }, field);
  }
  return chosenValues(typed, classes, "--only");
}
