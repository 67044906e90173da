import { Failure } from "../../failure.js";
import type { ByteSource } from "./byte-source.js";

const REWRITE = '"gdal_translate -co TILED=YES -co COMPRESS=DEFLATE"';

export const grouped = (count: number): string => count.toLocaleString("en-US");

export function damaged(name: string, cause: string): Failure {
  return new Failure("input", `${name} is damaged: ${cause}. Download or export it again.`);
}

export function truncated({ name, size }: ByteSource, part: string, end: number): Failure {
  return new Failure(
    "input",
    `${name} is truncated: it has ${grouped(size)} bytes, but needs at least ${grouped(end)} for ${part}. ` +
      "Download or copy it again.",
  );
}

export function unsupported(name: string, feature: string, wayOut = `Convert it with ${REWRITE}.`): Failure {
  return new Failure("input", `${name} uses ${feature}, which landvec does not read. ${wayOut}`);
}

export function overLimit(name: string, claim: string, limit: string, wayOut = `Rewrite it with ${REWRITE}.`): Failure {
  return new Failure("limit", `${name} claims ${claim}, and the limit is ${limit}. ${wayOut}`);
}
