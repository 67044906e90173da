// Preloaded with --import: the process gets SIGKILL just before the rename that KILL_AT numbers, counted from 1.
// With KILL_AT=sql, it gets it just before it commits to a GeoPackage that it is changing.
// With STOP_AT in its place, it says "stopped" on stderr and gets SIGSTOP.
import fs from "node:fs";
import { createRequire, syncBuiltinESMExports } from "node:module";

const { KILL_AT, STOP_AT } = process.env;
const { renameSync } = fs;
let renames = 0;

fs.renameSync = (...names) => {
  renames++;
  if (renames === Number(KILL_AT)) process.kill(process.pid, "SIGKILL");
  if (renames === Number(STOP_AT)) {
    fs.writeSync(2, "stopped\n");
    process.kill(process.pid, "SIGSTOP");
  }
  return renameSync(...names);
};
syncBuiltinESMExports();

if (KILL_AT === "sql") {
  const { prototype } = createRequire(import.meta.url)("libsql");
  const { exec } = prototype;
  prototype.exec = function (sql) {
    if (sql === "COMMIT") process.kill(process.pid, "SIGKILL");
    // So small a cache has SQLite write to the file before the commit.
    return exec.call(this, sql === "BEGIN IMMEDIATE" ? `PRAGMA cache_size = 1; ${sql}` : sql);
  };
}
