import { Failure } from "../../failure.js";
import type { Column, Field, TextColumn } from "../../geometry/features.js";
import { ColumnBuilder } from "../column-builder.js";
import { claimName } from "../field-names.js";
import { idsKind, isInt64 } from "../join-batches.js";
import { CLOSE_OBJECT, type JsonStream, OPEN_OBJECT, withoutNaN } from "./json-stream.js";
import { isJson, realText } from "./values.js";

/** Every feature has a value for every field, so a few features with many names could fill the memory. */
const MOST_FIELDS = 10_000;
const MOST_NULLS = 2 ** 28;

const DATE = /^\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])$/;
const TIME = /^T([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d+)?(Z|[+-]\d\d:\d\d)?$/;

/** One property's values: numbers, or if any is not a number, the JSON of each. */
class Values {
  isReal = false;
  readonly column = new ColumnBuilder(true, (value) => (this.isReal ? realText(value) : String(value)));
  private readonly checked = new Set<string>();

  read(stream: JsonStream, row: number): void {
    const { column } = this;
    // As in JSON.parse, the last of two members with one name counts.
    if (column.length > row) column.undo();
    this.padTo(row);
    if (stream.scanNumber()) {
      const { value, isWhole } = stream.scanner;
      this.isReal ||= !isWhole;
      if (isWhole && !Number.isSafeInteger(value)) column.addText(stream.numberText().replace(/^(-?)0+/, "$1"));
      else column.addNumber(value);
      return;
    }
    const text = stream.text();
    if (!this.checked.has(text)) {
      if (stream.parse(text) === null) {
        column.addNumber(Number.NaN);
        return;
      }
      if (this.checked.size < 4096) this.checked.add(text);
    }
    column.addText(text);
  }

  padTo(rows: number): void {
    while (this.column.length < rows) this.column.addNumber(Number.NaN);
  }
}

/** The properties and ids of all features, whose fields and types are known only at the end. */
export class Properties {
  rows = 0;
  private readonly values = new Map<string, Values>();
  private ids: Values | undefined;
  private cells = 0;

  read(stream: JsonStream): void {
    for (let more = stream.enter(OPEN_OBJECT); more; more = stream.more(CLOSE_OBJECT)) {
      const name = stream.key();
      let values = this.values.get(name);
      if (!values) {
        values = new Values();
        this.values.set(name, values);
      }
      if (this.values.size > MOST_FIELDS || this.values.size * this.rows - this.cells++ > MOST_NULLS) {
        throw new Failure(
          "limit",
          `${stream.path} has too many different properties: ${this.values.size} in ${this.rows + 1} features.\n` +
            'Keep those that you need, with "ogr2ogr -select".',
        );
      }
      values.read(stream, this.rows);
    }
  }

  readId(stream: JsonStream): void {
    this.ids ??= new Values();
    this.ids.read(stream, this.rows);
  }

  finish(): { fields: Field[]; columns: Column[] } {
    const settle = (name: string, values: Values): [Field, Column] => {
      values.padTo(this.rows);
      const column = values.column.finish();
      if ("codes" in column) return typedTexts(name, column);
      if (column.every(Number.isNaN))
        return [
          { name, type: "text" },
          { codes: new Int32Array(this.rows).fill(-1), texts: [] },
        ];
      if (values.isReal) return [{ name, type: "real" }, column];
      return [
        { name, type: "integer", ...(!column.some((value) => Math.abs(value) >= 2 ** 31) && { bits: 32 }) },
        column,
      ];
    };
    const settled = [...this.values].map(([name, values]) => settle(name, values));
    if (this.ids) {
      const taken = new Set([...this.values.keys()].map((name) => name.toLowerCase()));
      const [field, column] = settle("id", this.ids);
      const ids = idsKind(column);
      settled.push([
        { ...field, name: claimName(ids === "rising" || taken.has("id") ? "fid" : "id", taken), ids },
        column,
      ]);
    }
    return { fields: settled.map(([field]) => field), columns: settled.map(([, column]) => column) };
  }
}

/** From each value's JSON. */
function typedTexts(name: string, { codes, texts }: TextColumn): [Field, Column] {
  const all = (pattern: RegExp) => texts.every((text) => pattern.test(text));
  if (all(/^"/)) {
    const strings: string[] = texts.map((text) => JSON.parse(text));
    const isMoment = (text: string) => DATE.test(text.slice(0, 10)) && TIME.test(text.slice(10));
    const type = strings.every((text) => DATE.test(text)) ? "date" : strings.every(isMoment) ? "datetime" : "text";
    return [
      { name, type },
      { codes, texts: strings },
    ];
  }
  const numbers = (values: number[]) => Float64Array.from(codes, (code) => values[code] ?? Number.NaN);
  if (all(/^[tf]/)) return [{ name, type: "boolean" }, numbers(texts.map((text) => Number(text === "true")))];
  if (all(/^-?\d+$/) && texts.every(isInt64))
    return [
      { name, type: "bigint" },
      { codes, texts },
    ];
  if (all(/^[-\d]/) && !all(/^-?\d+$/)) return [{ name, type: "real" }, numbers(texts.map(Number))];
  const kept = texts.map((text) => {
    if (text[0] !== '"') return withoutNaN(text).replace(/("[^"\\]*(?:\\.[^"\\]*)*")|\s+/g, "$1");
    const string: string = JSON.parse(text);
    return isJson(string) ? text : string;
  });
  return [all(/^[[{]/) ? { name, type: "json" } : { name, type: "text", mixed: true }, { codes, texts: kept }];
}
