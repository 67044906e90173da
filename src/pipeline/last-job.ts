// A folder's summary.json tells the files of its last job from those that an earlier one left.
import { existsSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";

interface LastJob {
  /** Without their folder. */
  names: string[];
  /** As it was typed. */
  zones?: string;
}

export function lastJobIn(folder: string): LastJob | undefined {
  try {
    const { files, options }: { files: string[]; options?: { zones?: unknown } } = JSON.parse(
      readFileSync(join(folder, "summary.json"), "utf8"),
    );
    const names = files.map((file) => file.replace(/.*[\\/]/s, ""));
    return { names, zones: typeof options?.zones === "string" ? options.zones : undefined };
  } catch {
    return undefined;
  }
}

/** For the files that a job which writes `names` would leave, to pass for its own. A caller removes what it `owns`. */
export function leftoverWarnings(folder: string, names: string[], owns?: (path: string) => boolean): string[] {
  // A Shapefile stands for its other files.
  const isMain = (name: string) => !/\.(shx|dbf|prj|cpg|qml|aux\.xml)$|_part\d+\.shp$/.test(name);
  const left = [...new Set([...(lastJobIn(folder)?.names ?? []), "report.xlsx", "report.html"])]
    .filter((name) => isMain(name) && !names.includes(name))
    .map((name) => join(folder, name))
    .filter((path) => existsSync(path) && !owns?.(path));
  return left.length > 0 ? [`this job leaves ${left.join(", ")}, from an earlier job, out of date.`] : [];
}

/** A summary has paths as they were typed: from here, or more likely from a folder above its own. */
export function findRecorded(name: string, folder: string): string | undefined {
  if (existsSync(name)) return name;
  for (let above = resolve(folder); ; above = dirname(above)) {
    if (existsSync(resolve(above, name))) return resolve(above, name);
    if (dirname(above) === above) return undefined;
  }
}
