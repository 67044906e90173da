import { readFileSync } from "node:fs";
import { userInfo } from "node:os";
import pg from "pg";
import { Failure, interrupted } from "../../failure.js";
import { type Address, serverOf } from "./address.js";

const CONNECT_SECONDS = 30;

/** By libpq's `sslmode`: whether each attempt is encrypted. */
const ATTEMPTS = new Map([
  ["disable", [false]],
  ["allow", [false, true]],
  ["prefer", [true, false]],
  ["require", [true]],
  ["verify-ca", [true]],
  ["verify-full", [true]],
]);

const WAYS_OUT = new Map([
  ["28P01", "Check the user, and the password in the URL or in PGPASSWORD."],
  ["3D000", "Check the database's name, or create it."],
]);

/** Connects as libpq would, with the PG... variables for what the address leaves out. Values come back as text. */
export async function connect(address: Address, kind: "input" | "output", signal?: AbortSignal): Promise<pg.Client> {
  const mode = address.sslmode ?? process.env.PGSSLMODE ?? "prefer";
  const attempts = ATTEMPTS.get(mode);
  if (!attempts)
    throw new Failure("usage", `there is no sslmode "${mode}".\nGive one of ${[...ATTEMPTS.keys()].join(", ")}.`);
  const faults: Error[] = [];
  for (const encrypted of attempts) {
    const client = new pg.Client({
      host: address.host,
      port: Number(address.port) || undefined,
      user: address.user ?? process.env.PGUSER ?? userInfo().username,
      password: address.password,
      database: address.dbname,
      options: address.options,
      application_name: address.application_name ?? "landvec",
      ssl: encrypted && tlsOptions(address, mode),
      connectionTimeoutMillis:
        1000 * Number(address.connect_timeout ?? process.env.PGCONNECT_TIMEOUT ?? CONNECT_SECONDS),
      keepAlive: true,
      keepAliveInitialDelayMillis: 30_000,
      types: { getTypeParser: () => String },
    });
    client.on("error", () => {});
    const drop = () => client.connection.stream.destroy();
    signal?.addEventListener("abort", drop);
    try {
      if (!signal?.aborted) return await client.connect().then(() => client);
    } catch (error) {
      drop();
      faults.push(error as Error);
      // Only a refusal by a server that answered may depend on encryption.
      if (!/ssl|tls|pg_hba/i.test(String(error))) break;
    } finally {
      signal?.removeEventListener("abort", drop);
    }
  }
  if (signal?.aborted) throw interrupted();
  const { message, code = "" } = faults[faults.length - 1] as NodeJS.ErrnoException;
  const lacksPassword = /password must be/.test(message);
  const cause = lacksPassword ? "it asks for a password" : message || code;
  const wayOut =
    WAYS_OUT.get(lacksPassword ? "28P01" : code) ??
    "Check the host, the port and sslmode, and that the server is running.";
  throw new Failure(kind, `cannot connect to ${serverOf(address)}: ${cause.replace(/\.$/, "")}.\n${wayOut}`);
}

function tlsOptions(address: Address, mode: string) {
  const [ca, cert, key] = (["sslrootcert", "sslcert", "sslkey"] as const).map((setting) => {
    const path = address[setting] ?? process.env[`PG${setting.toUpperCase()}`];
    try {
      return path && path !== "system" ? readFileSync(path) : undefined;
    } catch {
      throw new Failure("input", `${path} cannot be read.\nCheck the path that ${setting} gives.`);
    }
  });
  if (mode === "verify-ca" && !ca)
    throw new Failure("usage", "sslmode=verify-ca needs an authority.\nName its certificate with sslrootcert.");
  const verifies = mode.startsWith("verify") || (mode === "require" && ca !== undefined);
  return {
    ca,
    cert,
    key,
    rejectUnauthorized: verifies,
    ...(mode !== "verify-full" && { checkServerIdentity: () => undefined }),
  };
}
