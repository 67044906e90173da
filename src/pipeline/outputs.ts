import { existsSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Failure } from "../failure.js";
import { outputFailure } from "../formats/disk.js";
import type { Advance, LayerWriter } from "../formats/layer-format.js";
import { companionsOf, FORMATS, type FormatName } from "./formats.js";
import type { Scratch } from "./scratch.js";
import { stage } from "./staging.js";

/** The files of one command. None is in place before `commit`. */
export interface Outputs {
  /** Where a file is being written. */
  path(name: string): string;
  /** The same writer for each layer of a file. */
  layerWriter(name: string, format: FormatName): Promise<LayerWriter>;
  /** Returns the writers' warnings. */
  closeLayers(advance?: Advance): Promise<string[]>;
  text(name: string, content: string): void;
  /** The paths that the files written so far will have. */
  files(): string[];
  commit(): Promise<void>;
  /** Never throws, and does nothing after a commit. */
  discard(): void;
}

export function openOutputs(
  folder: string,
  names: string[],
  overwrite: boolean,
  inputs: string[],
  scratch: Scratch,
): Outputs {
  const earlier = names.flatMap((name) => companionsOf(join(folder, name)));
  const staging = stage(folder, [...names, ...earlier], overwrite);
  // An input need not be a file.
  const sources = inputs.filter(existsSync).map((input) => statSync(input));
  for (const name of names) {
    const target = statSync(join(folder, name), { throwIfNoEntry: false });
    if (!sources.some((source) => target?.ino === source.ino && target.dev === source.dev)) continue;
    staging.discard();
    throw new Failure("usage", `${join(folder, name)} is the input, and would be lost.\nChoose another output.`);
  }
  const writers = new Map<string, LayerWriter>();
  const used = new Set<string>();
  const companions = new Map<string, string[]>();
  const path = (name: string): string => {
    used.add(name);
    return staging.path(name);
  };
  return {
    path,
    async layerWriter(name, format) {
      const writer = writers.get(name) ?? (await (await FORMATS[format].load()).create(path(name), scratch.folder));
      writers.set(name, writer);
      return writer;
    },
    async closeLayers(advance) {
      const warnings: string[] = [];
      for (const [name, writer] of writers) {
        await writer.close(advance);
        writers.delete(name);
        warnings.push(...(writer.warnings ?? []));
        companions.set(name, writer.companions ?? []);
        for (const companion of writer.companions ?? []) staging.add(companion);
      }
      return warnings;
    },
    text(name, content) {
      try {
        writeFileSync(path(name), content);
      } catch (error) {
        throw outputFailure(error, join(folder, name));
      }
    },
    files: () =>
      names
        .flatMap((name) => (used.has(name) ? [name, ...(companions.get(name) ?? [])] : []))
        .map((name) => join(folder, name)),
    commit: async () => staging.commit(),
    discard() {
      for (const writer of writers.values()) writer.abandon();
      staging.discard();
    },
  };
}
