import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";

export const VERSION: string = createRequire(import.meta.url)("../../package.json").version;

/** The version with a digest of its sources, since two checkouts can differ and have one version. */
export function buildName(): string {
  const stamp = new URL("../../dist/.built-from", import.meta.url);
  return existsSync(stamp) ? `${VERSION}+${readFileSync(stamp, "utf8").slice(0, 8)}` : VERSION;
}
