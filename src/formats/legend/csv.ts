import { Failure } from "../../failure.js";
import { atLine, faultAt, type Legend } from "../../legend/legend.js";
import { folded } from "../../legend/spelling.js";
import { DELIMITERS, HEADER_WITHIN, type Line, readTable } from "../csv-table.js";
import { decimal, parseEntry, type Row } from "./entry.js";
import { type Field, type Heading, headingOf, MAIN_FIELDS, meantField, RULES } from "./fields.js";

type Columns = Map<Field, Heading & { index: number }>;

export function parseCsvLegend(path: string, text: string): Legend {
  const lines = text.split("\n");
  const [header, ...rest] = readTable(path, lines, findHeader(path, lines));
  const signature = ({ cells }: Line) => cells.map(folded).join();
  const headerSignature = signature(header);
  const isComment = ({ cells }: Line) => /^#(?!([\da-f]{3}|[\da-f]{6}|[\da-f]{8}|N\/A)$)/i.test(cells[0]);
  const body = rest.filter((row) => !isComment(row) && signature(row) !== headerSignature);
  const warnings: string[] = [];
  const columns = findColumns(path, header, body, warnings);
  scaleFractionalColours(columns, body);

  const entries = body.flatMap(({ cells, line }) => {
    if (cells.length > header.cells.length) {
      const counts = `${cells.length} cells and the header has ${header.cells.length}`;
      throw faultAt(
        path,
        line,
        `the row has ${counts}.\nPut quotes round text that holds the separator, or name every column.`,
      );
    }
    const row: Row = {};
    for (const [field, { index, unit }] of columns) row[field] = { text: cells[index] ?? "", line, unit };
    return parseEntry(path, line, row) ?? [];
  });
  return { path, entries, warnings };
}

/** The header is the line, and the delimiter the one, that give the most known headings. */
function findHeader(path: string, lines: string[]): { start: number; delimiter: string } {
  let best = { start: -1, delimiter: ",", known: 1 };
  lines.slice(0, HEADER_WITHIN).forEach((line, start) => {
    for (const delimiter of DELIMITERS) {
      const known = line.split(delimiter).filter((word) => headingOf(word) ?? meantField(word, RULES)).length;
      if (known > best.known) best = { start, delimiter, known };
    }
  });
  if (best.start >= 0) return best;
  throw new Failure(
    "input",
    `${path} has no header row that names two of a legend's columns.\n` +
      `Start the table with a line such as "value,name,colour". The columns are ${MAIN_FIELDS.join(", ")}.`,
  );
}

function findColumns(path: string, { cells, line }: Line, body: Line[], warnings: string[]): Columns {
  const headings = cells.map((word, index) => headingOf(word, body.find((row) => row.cells[index])?.cells[index]));
  const columns: Columns = new Map();
  headings.forEach((heading, index) => {
    if (!heading) return;
    const rival = columns.get(heading.field);
    if (rival && (rival.rank === heading.rank || RULES.includes(heading.field))) {
      throw faultAt(
        path,
        line,
        `"${cells[rival.index]}" and "${cells[index]}" are the same column.\nKeep one of the two.`,
      );
    }
    if (!rival || heading.rank < rival.rank) columns.set(heading.field, { ...heading, index });
  });
  if (!columns.has("value") && !columns.has("name")) {
    throw faultAt(path, line, 'no column says which class a row is about.\nCall one "value" or "name".');
  }

  const warn = (message: string) => warnings.push(atLine(path, line, message));
  const value = columns.get("value");
  if (
    value &&
    !/val|pixel/.test(folded(cells[value.index])) &&
    headings.filter((h) => h?.field === "value").length > 1
  ) {
    warn(`pixel values were taken from "${cells[value.index]}". If another column holds them, call it "value".`);
  }
  const wanted = MAIN_FIELDS.filter((field) => RULES.includes(field) || !columns.has(field));
  cells.forEach((word, index) => {
    const meant = headings[index] ? undefined : meantField(word, wanted);
    if (meant) warn(`the column "${word}" is ignored. Did you mean "${meant}"?`);
  });
  // Without a column of values, a table of names and colours would quietly apply to nothing.
  const unknown = cells.filter((word, index) => word && !headings[index]);
  if (!value && unknown.length > 0) {
    warn(`classes are matched by name. If "${unknown[0]}" or another column holds pixel values, call it "value".`);
  }
  return columns;
}

/** Raster attribute tables often hold red, green and blue from 0 to 1. */
function scaleFractionalColours(columns: Columns, body: Line[]): void {
  const indexes = (["red", "green", "blue"] as const).flatMap((field) => columns.get(field)?.index ?? []);
  const levels = body.flatMap(({ cells }) => indexes.map((index) => decimal(cells[index] ?? "")));
  if (levels.some((level) => level > 1)) return;
  for (const { cells } of body) {
    for (const index of indexes) {
      const level = decimal(cells[index] ?? "");
      if (level >= 0) cells[index] = String(Math.round(level * 255));
    }
  }
}
