import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { openOutputs } from "../outputs.js";
import { createScratch } from "../scratch.js";
import { PACKAGE_ROOT } from "../version.js";

const COPIED = { data: /^sample/, pipelines: /\.(yaml|json|csv)$/ };

/** Copies the sample and the recipes, which lie where a user may not write. Files that are there stay, unless `overwrite`. */
export async function copySample(folder: string, overwrite: boolean): Promise<void> {
  for (const [part, pattern] of Object.entries(COPIED)) {
    const from = new URL(`${part}/`, PACKAGE_ROOT);
    const names = readdirSync(from).filter(
      (name) => pattern.test(name) && (overwrite || !existsSync(join(folder, part, name))),
    );
    const outputs = openOutputs(join(folder, part), names, overwrite, [], createScratch());
    try {
      for (const name of names) outputs.text(name, readFileSync(new URL(name, from)));
      await outputs.commit();
    } finally {
      outputs.discard();
    }
  }
}
