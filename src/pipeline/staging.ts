// Output appears whole or not at all. It is written in a hidden folder inside the output folder, which puts it on
// the same file system, and renamed into place once the job has succeeded.

import {
  existsSync,
  linkSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
} from "node:fs";
import { dirname, join, resolve } from "node:path";
import { Failure } from "../failure.js";
import { outputFailure, STAGING_PREFIX } from "../formats/disk.js";
import { makeRunFolder, removeRunFolder, sweepRunFolders } from "./run-folder.js";

/** SQLite and GDAL apply these to whatever file has the name, so a stale one would damage or misdescribe ours. */
const sidecars = ["-wal", "-shm", "-journal", ".aux.xml", ".ovr"];

export interface Staging {
  /** Where to write one of the names until the commit. */
  path(name: string): string;
  /** Adds a file that was written beside the others, and whose name was not known beforehand. */
  add(name: string): void;
  /** Puts the written files in place, or throws and leaves the folder as it was. */
  commit(): void;
  /** Removes what was written, and the folders made for it. Never throws; does nothing after a commit. */
  discard(): void;
}

/** Whether existing files may be replaced: all, none, or those that a test passes. */
export type Overwrite = boolean | ((path: string) => boolean);

/** Refuses at once what would otherwise fail after all the work. */
export function stage(folder: string, planned: string[], overwrite: Overwrite): Staging {
  const mayReplace = (name: string) => (typeof overwrite === "boolean" ? overwrite : overwrite(join(folder, name)));
  const names = [...planned];
  const made: string[] = [];
  let hidden: string;
  let settled = false;
  try {
    makeFolders(resolve(folder), made);
    sweepRunFolders(folder, STAGING_PREFIX);
    for (const name of names) checkTarget(join(folder, name), mayReplace(name));
    hidden = makeRunFolder(resolve(folder), STAGING_PREFIX);
  } catch (error) {
    removeIfEmpty(made);
    throw outputFailure(error, names.length === 1 ? join(folder, names[0]) : folder);
  }

  function path(name: string): string {
    if (!names.includes(name)) throw new Error(`${name} was not staged.`);
    return join(hidden, name);
  }

  function discard(): void {
    if (settled) return;
    settled = true;
    removeRunFolder(hidden);
    removeIfEmpty(made);
  }

  function commit(): void {
    if (settled) throw new Error("The output was already committed or discarded.");
    const undo: (() => void)[] = [];
    let target = folder;
    try {
      // Made first: if the hidden folder is gone, this fails before its files can pass for never written.
      const earlier = mkdtempSync(join(hidden, "earlier-"));
      const isWritten = (name: string) => existsSync(join(hidden, name));
      const affected = names.filter((name) => mayReplace(name) || isWritten(name));
      // Another run may have finished since the first check.
      for (const name of affected) checkTarget(join(folder, name), mayReplace(name));
      const all = [...new Set(affected.flatMap((name) => [...sidecars.map((suffix) => name + suffix), name]))];
      for (const name of [...all.filter((name) => !isWritten(name)), ...all.filter(isWritten)]) {
        target = join(folder, name);
        replace(target, isWritten(name) ? join(hidden, name) : undefined, join(earlier, name), undo);
      }
    } catch (error) {
      if (!rollBack(undo)) {
        settled = true;
        const way = `Before running again, recover the earlier files from ${hidden}.`;
        throw new Failure("output", `cannot write ${target}, nor undo the change: ${String(error)}\n${way}`);
      }
      discard();
      throw outputFailure(error, target);
    }
    settled = true;
    removeRunFolder(hidden);
  }

  return { path, add: (name) => void names.push(name), commit, discard };
}

/** Adds each folder it makes to the front of `made`. */
function makeFolders(folder: string, made: string[]): void {
  if (existsSync(folder)) return;
  if (dirname(folder) !== folder) makeFolders(dirname(folder), made);
  try {
    mkdirSync(folder);
    made.unshift(folder);
  } catch (error) {
    // Runs started together may race to make a common parent.
    if (!existsSync(folder)) throw error;
  }
}

function removeIfEmpty(folders: string[]): void {
  try {
    for (const folder of folders) rmdirSync(folder);
  } catch {
    // Someone else has put a file there.
  }
}

function checkTarget(target: string, overwrite: boolean): void {
  if (!lstatSync(target, { throwIfNoEntry: false })) return;
  const stats = statSync(target, { throwIfNoEntry: false });
  if (stats && !stats.isFile()) {
    const kind = stats.isDirectory() ? "a folder" : "not an ordinary file";
    throw new Failure("output", `cannot write ${target}: it is ${kind}. Move it, or choose another name.`);
  }
  if (!overwrite) {
    throw new Failure("output", `${target} already exists. Add --overwrite to replace it, or choose another output.`);
  }
}

/** Puts `source` at `target`, or with no source clears it, and records how to undo that. */
function replace(target: string, source: string | undefined, backup: string, undo: (() => void)[]): void {
  const old = lstatOrNothing(target);
  if (old && !old.isDirectory()) {
    // With a link as the backup, the name holds a whole file at every instant, even if we are killed.
    if (!(source && old.isFile() && link(target, backup))) renameSync(target, backup);
    undo.push(() => renameSync(backup, target));
  }
  if (!source) return;
  renameSync(source, target);
  if (!old) undo.push(() => rmSync(target));
}

/** A sidecar of a long name can be too long to exist. */
function lstatOrNothing(path: string) {
  try {
    return lstatSync(path, { throwIfNoEntry: false });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ENAMETOOLONG") throw error;
    return undefined;
  }
}

/** Not every file system has hard links. */
function link(existing: string, name: string): boolean {
  try {
    linkSync(existing, name);
    return true;
  } catch {
    return false;
  }
}

function rollBack(undo: (() => void)[]): boolean {
  let whole = true;
  for (const step of undo.toReversed()) {
    try {
      step();
    } catch {
      whole = false;
    }
  }
  return whole;
}
