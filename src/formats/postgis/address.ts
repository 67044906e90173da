// Database URLs. A password is taken out of a URL as soon as it is typed and kept here, so that no message, summary or
// metadata can repeat it. No error here quotes a URL, since a malformed one may have its password anywhere.
import { Failure } from "../../failure.js";

const URL_PARTS =
  /^postgres(?:ql)?:\/\/(?:([^:/?]*)(?::([^/?]*))?@)?(\[[\da-f:.]+\]|[^:/?@,]*)(?::(\d{1,5}))?(?:\/([^?@]*))?(?:\?([^@]*))?$/is;
const SETTINGS = [
  "host",
  "port",
  "user",
  "password",
  "dbname",
  "sslmode",
  "sslrootcert",
  "sslcert",
  "sslkey",
  "connect_timeout",
  "application_name",
  "options",
  "table",
] as const;

export const URL_SPELLING = "postgresql://user@host:5432/database";

/** By libpq's names, with `table` added. */
export type Address = Partial<Record<(typeof SETTINGS)[number], string>>;

const passwords = new Map<string, string>();

export function isDatabaseUrl(text: string): boolean {
  return /^postgres(ql)?:\/\//i.test(text);
}

export function addressOf(url: string): Address {
  const match = URL_PARTS.exec(url);
  if (!match) {
    throw new Failure(
      "usage",
      `the database URL is not of the form ${URL_SPELLING}.\nIn a password write / as %2F and ? as %3F, or set PGPASSWORD. After the host, write @ as %40.`,
    );
  }
  const [user, password, host, port, dbname] = match.slice(1, 6).map((part) => (part ? decoded(part) : undefined));
  const address: Address = { user, password, host: host?.replace(/^\[|\]$/g, ""), port, dbname };
  for (const pair of match[6]?.split("&").filter(Boolean) ?? []) {
    const setting = SETTINGS.find((name) => pair.startsWith(`${name}=`));
    if (!setting)
      throw new Failure(
        "usage",
        `the database URL has a setting that landvec does not know.\nUse only ${SETTINGS.join(", ")}.`,
      );
    address[setting] = decoded(pair.slice(setting.length + 1));
  }
  if (address.password) passwords.set(serverOf(address), address.password);
  return { ...address, password: passwords.get(serverOf(address)) };
}

/** The URL of a database, without its password or settings. */
export function serverOf({ user, host = "", port, dbname = "" }: Address): string {
  const place = host.includes(":") ? `[${host}]` : encodeURIComponent(host);
  return `postgresql://${user ? `${encodeURIComponent(user)}@` : ""}${place}${port ? `:${port}` : ""}/${encodeURIComponent(dbname)}`;
}

/** A URL that is safe to show, and leads to the same place for as long as this process lives. */
export function urlOf(address: Address): string {
  const settings = SETTINGS.slice(SETTINGS.indexOf("sslmode")).flatMap((name) => {
    const value = address[name];
    return value === undefined ? [] : `${name}=${value.replace(/[%&@]/g, encodeURIComponent)}`;
  });
  return serverOf(address) + (settings.length > 0 ? `?${settings.join("&")}` : "");
}

/** For text that may quote a URL that was typed in the wrong place. */
export function withoutPasswords(text: string): string {
  return text.replace(/(:\/\/[^:@\s]*):.*@/g, "$1@").replace(/(\bpassword\s*=).*/g, "$1...");
}

/** People paste passwords with a bare % in them. */
export function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
