import { Failure } from "../../failure.js";
import type { Swatch } from "../../legend/key.js";
import { readDbf } from "../dbf/read.js";
import { ColumnType, classesInTable, withoutFiller } from "./attribute-table.js";

/** The classes in an Esri value attribute table, `<raster>.vat.dbf`. */
export async function readVat(path: string): Promise<[swatches: Swatch[], warnings: string[]]> {
  const { fields, rows, warnings } = await readDbf(path);
  const swatches = classesInTable({
    columns: fields.map(({ name, type }) => ({
      name,
      type: type === "real" ? ColumnType.Real : type === "integer" ? ColumnType.Integer : ColumnType.Text,
    })),
    rows: rows.map((row) => ({ cells: row.map((cell) => String(cell ?? "").trim()) })),
  });
  if (rows.length > 0 && swatches.length === 0) {
    throw new Failure("input", `${path} has no field of whole pixel values.\nCall that field "Value".`);
  }
  // Most tables hold only values and counts.
  return [withoutFiller(swatches).filter(({ name, colour }) => name || colour), warnings];
}
