// A lock that the system gives up when its process dies, and that holds between containers and on network drives.
// Node has no call for that, and SQLite takes one on a file for as long as a transaction lasts.
import { type Connection, connect, isLocked } from "./connect.js";

export interface Lock {
  release(): void;
}

/** Creates the file if need be. Some file systems have no locks. */
export function tryLock(absolutePath: string): Lock | "held" | "unsupported" {
  let database: Connection | undefined;
  const release = () => {
    database?.close();
    database = undefined;
  };
  try {
    database = connect(absolutePath);
    database.exec("PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE");
    return { release };
  } catch (error) {
    release();
    return isLocked(error) ? "held" : "unsupported";
  }
}
