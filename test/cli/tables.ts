import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import Database from "libsql";
import { digest } from "./landvec.js";

const TELLS_OF_THE_RUN = ["summary.json", "report.html", "report.xlsx"];

/** A digest of each table and file that `run` wrote, less what tells of the run itself: times, paths and threads. */
export function tablesIn(folder) {
  const { layers, warnings } = JSON.parse(readFileSync(join(folder, "summary.json"), "utf8"));
  const tables = { summary: { layers, warnings } };
  for (const name of readdirSync(folder)) {
    if (name.endsWith(".gpkg")) Object.assign(tables, geopackageTables(join(folder, name)));
    else if (!TELLS_OF_THE_RUN.includes(name)) tables[name] = digest(readFileSync(join(folder, name)));
  }
  return tables;
}

function geopackageTables(path) {
  const database = new Database(path);
  const rowsOf = (sql) => database.prepare(sql).all();
  const digests = rowsOf("SELECT name FROM sqlite_master WHERE type = 'table'").map(({ name }) => {
    const columns = rowsOf(`PRAGMA table_info("${name}")`)
      .filter((column) => column.type !== "DATETIME")
      .map((column) => `quote("${column.name}")`);
    return [name, digest(JSON.stringify(rowsOf(`SELECT ${columns} FROM "${name}"`)))];
  });
  database.close();
  return Object.fromEntries(digests);
}
