import { existsSync, statSync, writeFileSync } from "node:fs";
import { extname, join, resolve } from "node:path";
import { Failure } from "../failure.js";
import { outputFailure } from "../formats/disk.js";
import type { Advance, LayerWriter } from "../formats/layer-format.js";
import type { DatabaseWriter } from "../formats/postgis/write.js";
import { companionsOf, FORMATS, type FormatName } from "./formats.js";
import type { Scratch } from "./scratch.js";
import { type Overwrite, stage } from "./staging.js";
import type { Observer } from "./workshop.js";

/** The files of one command. None is in place before `commit`. */
export interface Outputs {
  /** Where a file is being written. */
  path(name: string): string;
  /** The same writer for each layer of a file. */
  layerWriter(name: string, format: FormatName): Promise<LayerWriter>;
  /** Returns the writers' warnings. */
  closeLayers(advance?: Advance): Promise<string[]>;
  text(name: string, content: string | Uint8Array): void;
  /** Adds to a file that is too large to be made at once. */
  append(name: string, content: string): void;
  /** The paths that the files written so far will have. */
  files(): string[];
  commit(): Promise<void>;
  /** Never throws, and does nothing after a commit. */
  discard(): void;
}

const NO_FILES: Outputs = {
  path: (name) => name,
  layerWriter: () => Promise.reject(new Error("There is no output folder.")),
  closeLayers: async () => [],
  text() {},
  append() {},
  files: () => [],
  async commit() {},
  discard() {},
};

export function overwriteOf({ overwrite }: { overwrite?: boolean }, { owns }: Observer): Overwrite {
  return overwrite || (owns ?? false);
}

/** With no `folder`, reports are not kept. */
export function openOutputs(
  folder: string | undefined,
  names: string[],
  overwrite: Overwrite,
  inputs: string[],
  scratch: Scratch,
  database?: DatabaseWriter,
): Outputs {
  const files = folder === undefined ? NO_FILES : openFiles(folder, names, overwrite, inputs, scratch);
  return database ? withDatabase(files, database) : files;
}

/** The database commits first, since that is the step that is likelier to fail. */
function withDatabase(files: Outputs, database: DatabaseWriter): Outputs {
  return {
    ...files,
    layerWriter: async (name, format) => (format === "postgis" ? database : files.layerWriter(name, format)),
    closeLayers: async (advance) => [...(await files.closeLayers(advance)), ...(database.warnings ?? [])],
    files: () => [...files.files(), ...database.urls],
    async commit() {
      await database.commit();
      await files.commit();
    },
    discard() {
      database.abandon();
      files.discard();
    },
  };
}

function openFiles(folder: string, names: string[], overwrite: Overwrite, inputs: string[], scratch: Scratch): Outputs {
  const earlier = names.flatMap((name) => companionsOf(join(folder, name)));
  // A raster and a Shapefile of one name would share their .prj and .qml files.
  const isInputs = (name: string) =>
    /\.(prj|qml)$/i.test(name) &&
    inputs.some((input) => !/\.shp$/i.test(input) && stemOf(input) === stemOf(join(folder, name)));
  const shared = earlier.find(
    (name) => isInputs(name) && !earlier.includes(name.replace(/prj$/, "shx").replace(/PRJ$/, "SHX")),
  );
  if (shared)
    throw new Failure(
      "usage",
      `${join(folder, shared)} belongs to the input, and would be lost.\nChoose another output.`,
    );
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
  const write = (name: string, content: string | Uint8Array, flag: "w" | "a"): void => {
    try {
      writeFileSync(path(name), content, { flag });
    } catch (error) {
      throw outputFailure(error, join(folder, name));
    }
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
        const style = writer.companions?.find((each) => /qml$/i.test(each) && isInputs(each));
        if (style)
          warnings.push(
            `${style} would style the input too, so it was not written. Give the output another name to get it.`,
          );
        companions.set(name, writer.companions?.filter((each) => each !== style) ?? []);
        for (const companion of companions.get(name) ?? []) staging.add(companion);
      }
      return warnings;
    },
    text: (name, content) => write(name, content, "w"),
    append: (name, content) => write(name, content, "a"),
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

function stemOf(path: string): string {
  return resolve(path.slice(0, path.length - extname(path).length));
}
