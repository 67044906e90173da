import { hexColour } from "../../legend/colours.js";
import type { Swatch } from "../../legend/key.js";
import { unaccented } from "../../legend/spelling.js";

/** GDAL's numbers for what a column means and holds. */
export const Usage = { Name: 2, Min: 3, Max: 4, Value: 5, Red: 6, Green: 7, Blue: 8, Alpha: 9 } as const;
export const ColumnType = { Integer: 0, Real: 1, Text: 2 } as const;

/** This many equal entries at the end of a table are filler, whatever their colour. */
const FILLER_RUN = 8;

/** A raster attribute table, whichever file it was kept in. */
export interface AttributeTable {
  columns: { name: string; type: number; usage?: number }[];
  /** `implied` is the row's value if no column holds it. */
  rows: { cells: string[]; implied?: number }[];
}

/** The classes in a table. Programs often leave usages unset, so column names count too. */
export function classesInTable({ columns, rows }: AttributeTable): (Swatch & { value: number })[] {
  const withUsage = (usage: number) => columns.findIndex((column) => column.usage === usage);
  const allTitled = (title: RegExp, text: boolean) =>
    columns.flatMap(({ name, type }, i) =>
      title.test(unaccented(name)) && (type === ColumnType.Text) === text ? i : [],
    );
  const titled = (title: RegExp, text = false) => allTitled(title, text)[0] ?? -1;
  const first = (...candidates: number[]) => candidates.find((index) => index >= 0) ?? -1;
  /** Of the levels of a hierarchy, the one that tells most classes apart. A column of codes does not name them. */
  function finest(title: RegExp): number {
    const variety = (i: number) =>
      new Set(rows.map(({ cells }) => cells[i]).filter((cell = "") => /\p{L}/u.test(cell))).size;
    const candidates = allTitled(title, true).map((index) => ({ index, size: variety(index) }));
    return candidates.filter(({ size }) => size > 0).sort((a, b) => b.size - a.size)[0]?.index ?? -1;
  }

  const [min, max] = [withUsage(Usage.Min), withUsage(Usage.Max)];
  const value = first(withUsage(Usage.Value), titled(/^val(ue|or)$/), titled(/^(id|code)$/), min);
  const name = first(
    withUsage(Usage.Name),
    titled(/^(class_?)?(names?|label|nome|nombre)$/, true),
    finest(/name|label|nome|nombre/),
    finest(/clas[se]|cover|categ|descr|legend|leyenda/),
    titled(/^(?!.*(colou?r|rgb|hex|^cor$))/, true),
  );
  const hex = titled(/colou?r|hex|^cor$/, true);
  const channels = [
    first(withUsage(Usage.Red), titled(/^r(ed)?$/)),
    first(withUsage(Usage.Green), titled(/^g(reen)?$/)),
    first(withUsage(Usage.Blue), titled(/^b(lue)?$/)),
  ];
  const levels = rows.map(({ cells }) => channels.map((channel) => Number(cells[channel] || Number.NaN)));
  // Erdas and ArcGIS give channels as fractions.
  const fractions = columns[channels[0]]?.type === ColumnType.Real && !levels.flat().some((level) => level > 1);

  return rows.flatMap(({ cells, implied = Number.NaN }, i) => {
    // A row that stands for a range of values names no class.
    if (value >= 0 && value === min && max >= 0 && cells[min] !== cells[max]) return [];
    const digits = /^#?([\da-f]{6})(?:[\da-f]{2})?$/.exec(cells[hex]?.toLowerCase() ?? "");
    const swatch = {
      value: value < 0 ? implied : Number(cells[value] || Number.NaN),
      name: cells[name] ?? "",
      colour:
        hexColour(levels[i].map((level) => (fractions ? level * 255 : level))) ??
        (digits ? `#${digits[1]}` : undefined),
    };
    return Number.isInteger(swatch.value) ? swatch : [];
  });
}

/** A table has an entry for every possible value. Unused ones have no name, and repeat black or the last colour. */
export function withoutFiller(swatches: Swatch[]): Swatch[] {
  const coloured = swatches.filter(({ colour }) => colour);
  const blackIsFiller = coloured.filter(({ colour }) => colour === "#000000").length > 1;
  const lastRun = coloured.findLastIndex(({ colour }) => colour !== coloured.at(-1)?.colour) + 1;
  const tail = new Set(coloured.length - lastRun >= FILLER_RUN ? coloured.slice(lastRun) : []);
  return swatches.filter((each) => each.name || !(tail.has(each) || (blackIsFiller && each.colour === "#000000")));
}
