import type { Swatch } from "../../legend/key.js";
import { classesInTable } from "../legend/attribute-table.js";
import { childNamed, childrenNamed, type XmlElement } from "./xml.js";

/** The classes in a GDALRasterAttributeTable. */
export function readAttributeTable(table: XmlElement | undefined): Swatch[] {
  const origin = Number(table?.attributes.Row0Min ?? 0);
  const step = Number(table?.attributes.BinSize ?? 1);
  return classesInTable({
    columns: childrenNamed(table, "FieldDefn").map((field) => ({
      name: childNamed(field, "Name")?.text.trim() ?? "",
      type: Number(childNamed(field, "Type")?.text),
      usage: Number(childNamed(field, "Usage")?.text),
    })),
    rows: childrenNamed(table, "Row").map((row, position) => ({
      cells: childrenNamed(row, "F").map((cell) => cell.text.trim()),
      implied: step === 1 ? origin + Number(row.attributes.index ?? position) : undefined,
    })),
  });
}
