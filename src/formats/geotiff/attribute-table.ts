import { childNamed, childrenNamed, type XmlElement } from "./xml.js";

/** GDAL's numbers for what a column means and holds. */
export const Usage = { Name: 2, Min: 3, Max: 4, Value: 5, Red: 6, Green: 7, Blue: 8, Alpha: 9 } as const;
export const ColumnType = { Integer: 0, Real: 1, Text: 2 } as const;

export interface ClassRow {
  value: number;
  name: string;
  /** Channels from 0 to 255. */
  rgb?: number[];
}

/** The classes in a GDALRasterAttributeTable. Programs often leave usages unset, so column names count too. */
export function readAttributeTable(table: XmlElement | undefined): ClassRow[] {
  const columns = childrenNamed(table, "FieldDefn").map((field) => ({
    name: childNamed(field, "Name")?.text.trim() ?? "",
    type: Number(childNamed(field, "Type")?.text),
    usage: Number(childNamed(field, "Usage")?.text),
  }));
  const withUsage = (usage: number) => columns.findIndex((column) => column.usage === usage);
  const titled = (title: RegExp, text: boolean) =>
    columns.findIndex(({ name, type }) => title.test(name) && (type === ColumnType.Text) === text);
  const first = (...candidates: number[]) => candidates.find((index) => index >= 0) ?? -1;

  const [min, max] = [withUsage(Usage.Min), withUsage(Usage.Max)];
  const value = first(withUsage(Usage.Value), titled(/^(value|id|code)$/i, false), min);
  const name = first(
    withUsage(Usage.Name),
    titled(/name|label/i, true),
    titled(/class|cover|categ|descr/i, true),
    titled(/^(?!.*(colou?r|rgb|hex))/i, true),
  );
  const channels = [
    first(withUsage(Usage.Red), titled(/^r(ed)?$/i, false)),
    first(withUsage(Usage.Green), titled(/^g(reen)?$/i, false)),
    first(withUsage(Usage.Blue), titled(/^b(lue)?$/i, false)),
  ];
  const origin = Number(table?.attributes.Row0Min ?? 0);
  const step = Number(table?.attributes.BinSize ?? 1);

  const rows = childrenNamed(table, "Row").flatMap((row, position) => {
    const cells = childrenNamed(row, "F").map((cell) => cell.text.trim());
    // A row that stands for a range of values names no class.
    if (value < 0 ? step !== 1 : value === min && max >= 0 && cells[min] !== cells[max]) return [];
    return {
      value: value < 0 ? origin + Number(row.attributes.index ?? position) : Number(cells[value]),
      name: cells[name] ?? "",
      rgb: channels.includes(-1) ? undefined : channels.map((channel) => Number(cells[channel])),
    };
  });
  // Erdas and ArcGIS give channels as fractions.
  const fractions =
    columns[channels[0]]?.type === ColumnType.Real && rows.every(({ rgb }) => rgb?.every((level) => level <= 1));
  return fractions ? rows.map((row) => ({ ...row, rgb: row.rgb?.map((level) => level * 255) })) : rows;
}
