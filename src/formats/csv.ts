type Cell = string | number | null;

/** A table as RFC 4180 text. Null and NaN are empty cells. */
export function csvText(header: string[], rows: Cell[][]): string {
  return [header, ...rows].map((row) => `${row.map(cellText).join(",")}\r\n`).join("");
}

function cellText(cell: Cell): string {
  if (cell === null || Number.isNaN(cell)) return "";
  if (typeof cell === "number") return String(cell);
  // A spreadsheet runs text that starts like a formula, even in quotes. An apostrophe keeps it text.
  const text = /^(\s*[=+\-@]|[\t\r])/.test(cell) ? `'${cell}` : cell;
  // Semicolons and tabs are quoted too, since spreadsheets in many languages split on them.
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
