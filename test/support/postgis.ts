import { randomBytes } from "node:crypto";
import pg from "pg";
import { onTestFinished } from "vitest";

/** Set by `.ci/with-postgis`. */
export const POSTGIS = process.env.LANDVEC_TEST_POSTGIS;

/** Always true in CI, where a missing server must fail the tests and not skip them. */
export const hasPostgis = Boolean(POSTGIS || process.env.CI);

/** A connection, and a schema that is dropped when the running test ends. */
export async function testSchema() {
  if (!POSTGIS) throw new Error("Run the tests with .ci/with-postgis.");
  const client = new pg.Client(POSTGIS);
  await client.connect();
  const schema = `test_${randomBytes(6).toString("hex")}`;
  await client.query(`CREATE SCHEMA ${schema}; SET search_path = ${schema}, public; SET TimeZone = 'UTC'`);
  onTestFinished(async () => {
    await client.query(`ROLLBACK; DROP SCHEMA ${schema} CASCADE`);
    await client.end();
  });
  const sql = async (text, ...values) => (await client.query({ text, values, rowMode: "array" })).rows;
  const tables = async () =>
    (await sql("SELECT tablename FROM pg_tables WHERE schemaname = $1 ORDER BY 1", schema)).flat();
  return { schema, sql, tables };
}
