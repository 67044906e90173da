// Summarises measurements, and writes them as Markdown.

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export const medianSeconds = (rounds) => median(rounds.map(({ seconds }) => seconds));

/** NaN if there is nothing to compare with. */
export const medianRatio = (rounds, others) =>
  others ? median(rounds.map(({ seconds }, i) => seconds / others[i].seconds)) : Number.NaN;

export const peakOf = (rounds) => Math.max(...rounds.map((round) => round.peak_mb));

export function figure(value, decimals = 0, unit = "") {
  if (!Number.isFinite(value)) return "-";
  return value.toLocaleString("en-US", { minimumFractionDigits: decimals, maximumFractionDigits: decimals }) + unit;
}

/** The first `labels` columns are aligned left, and the others right. */
export function table(header, rows, labels = 1) {
  const widths = header.map((_, i) => Math.max(3, ...[header, ...rows].map((row) => row[i].length)));
  const rule = widths.map((width, i) => "-".repeat(width - 1) + (i < labels ? "-" : ":"));
  const line = (row) => row.map((cell, i) => (i < labels ? cell.padEnd(widths[i]) : cell.padStart(widths[i])));
  return [header, rule, ...rows].map((row) => `| ${line(row).join(" | ")} |`).join("\n");
}
