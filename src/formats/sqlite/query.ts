import { resolve } from "node:path";
import Database from "libsql";
import type { Decode } from "../text-decoder.js";

/** An SQLite file that is open for reading. */
export interface Queries {
  /** `SELECT columns FROM source`. Whole numbers beyond 2^53 come as bigints, and `decode` reads the text. */
  select<Row extends unknown[]>(columns: string[], source: string, decode?: Decode): Iterable<Row>;
  close(): void;
}

const asUtf8: Decode = (bytes, start, end) => bytes.toString("utf8", start, end);

/** The file must exist, or SQLite would create it. `explain` turns each of SQLite's errors into ours. */
export function openQueries(path: string, explain: (error: unknown) => unknown): Queries {
  // A relative path could pass for a URL.
  const database = new Database(resolve(path));
  function* rowsOf(sql: string): Generator<unknown[]> {
    try {
      yield* database.prepare(sql).raw().safeIntegers().iterate() as Iterable<unknown[]>;
    } catch (error) {
      throw explain(error);
    }
  }
  let encoding: string | undefined;

  function* select<Row>(columns: string[], source: string, decode = asUtf8): Generator<Row> {
    encoding ??= String([...rowsOf("PRAGMA encoding")][0][0]);
    const wide = encoding === "UTF-8" ? undefined : new TextDecoder(encoding);
    // Text is fetched as bytes, since libsql ends the process on any that is not UTF-8.
    const pairs = columns.map(
      (column) => `typeof(${column}) = 'text', iif(typeof(${column}) = 'text', CAST(${column} AS BLOB), ${column})`,
    );
    for (const row of rowsOf(`SELECT ${pairs.join(", ")} FROM ${source}`)) {
      yield columns.map((_, i) => {
        const value = row[2 * i + 1];
        if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : value;
        if (!row[2 * i] || !Buffer.isBuffer(value)) return value;
        return wide ? wide.decode(value) : decode(value, 0, value.length);
      }) as Row;
    }
  }
  return { select, close: () => database.close() };
}
