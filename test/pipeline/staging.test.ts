import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { createScratch } from "../../src/pipeline/scratch.js";
import { stage } from "../../src/pipeline/staging.js";
import { testFolder } from "../support/folder.js";

/** Functions that run before the file system call of the same name, to watch it or make it fail. */
const before = vi.hoisted(() => new Map());
vi.mock("node:fs", async (original) => {
  const real = await original();
  const watched = ["renameSync", "linkSync", "mkdtempSync"].map((name) => [
    name,
    (...args) => {
      before.get(name)?.();
      return real[name](...args);
    },
  ]);
  return { ...real, ...Object.fromEntries(watched) };
});
beforeEach(() => before.clear());

function fail(code) {
  throw Object.assign(new Error(code), { code });
}

function folderWith(files) {
  const folder = testFolder();
  for (const [name, text] of Object.entries(files)) fs.writeFileSync(join(folder, name), text);
  return folder;
}

function contents(folder) {
  const entries = fs.readdirSync(folder, { withFileTypes: true });
  return Object.fromEntries(
    entries.map((entry) => [entry.name, entry.isFile() ? fs.readFileSync(join(folder, entry.name), "utf8") : null]),
  );
}

function staged(folder, files, overwrite, unwritten = []) {
  const staging = stage(folder, [...Object.keys(files), ...unwritten], overwrite);
  for (const [name, text] of Object.entries(files)) fs.writeFileSync(staging.path(name), text);
  return staging;
}

/** Renames one of this process's folders to what a process that has ended would have left. */
function orphan(folder, rename = (name) => name) {
  const { pid } = spawnSync(process.execPath, ["--version"]);
  const name = rename(basename(folder).replace(`-${process.pid}-`, `-${pid}-`));
  fs.renameSync(folder, join(dirname(folder), name));
  return name;
}

describe("staging", () => {
  test("files appear only at the commit, in a folder made for them", () => {
    const folder = join(testFolder(), "a", "b");
    const staging = staged(folder, { "map.gpkg": "new" }, false, ["never.tif"]);
    expect(fs.existsSync(join(folder, "map.gpkg"))).toBe(false);
    staging.commit();
    staging.discard();
    expect(contents(folder)).toEqual({ "map.gpkg": "new" });
  });

  test("a discard removes the folders made for the output, and no others", () => {
    const root = testFolder();
    fs.mkdirSync(join(root, "theirs"));
    staged(join(root, "theirs", "a", "b"), { "map.gpkg": "half" }, false).discard();
    expect(fs.readdirSync(root, { recursive: true })).toEqual(["theirs"]);
  });

  test("a discard leaves earlier output whole", () => {
    const folder = folderWith({ "map.gpkg": "old", "map.gpkg-wal": "log" });
    staged(folder, { "map.gpkg": "half" }, true).discard();
    expect(contents(folder)).toEqual({ "map.gpkg": "old", "map.gpkg-wal": "log" });
  });

  test("existing output is refused at once, and also if it appears during the work", () => {
    const folder = testFolder();
    const late = staged(folder, { a: "late", b: "late" }, false);
    staged(folder, { b: "first" }, false).commit();
    expect(() => stage(folder, ["a", "b"], false)).toThrow(/b already exists.*--overwrite/);
    expect(() => late.commit()).toThrow(/--overwrite/);
    expect(contents(folder)).toEqual({ b: "first" });
  });

  test("paths that cannot work are refused with the cause, and leave nothing", () => {
    const root = folderWith({ file: "text" });
    fs.mkdirSync(join(root, "map.gpkg"));
    expect(() => stage(root, ["map.gpkg"], true)).toThrow(/map.gpkg: it is a folder/);
    expect(() => stage(join(root, "file"), ["a"], true)).toThrow(/is a file, not a folder/);
    expect(() => stage(join(root, "file", "out"), ["a"], true)).toThrow(/is a file, not a folder/);
    expect(() => stage(join(root, "new", "x".repeat(300)), ["a"], true)).toThrow(/too long/);
    expect(() => stage(join(root, "new"), ["x".repeat(300)], true)).toThrow(/too long/);
    before.set("mkdtempSync", () => fail("EACCES"));
    expect(() => stage(join(root, "new"), ["a"], true)).toThrow(/permission is denied/);
    expect(contents(root)).toEqual({ file: "text", "map.gpkg": null });
  });

  test("a name too long to have sidecars is written", () => {
    const folder = testFolder();
    const files = { ["x".repeat(254)]: "new" };
    staged(folder, files, true).commit();
    expect(contents(folder)).toEqual(files);
  });

  const old = {
    a: "old",
    "a-wal": "old",
    "a.aux.xml": "old",
    b: "old",
    stale: "old",
    "stale.ovr": "old",
    notes: "mine",
  };
  const fresh = { a: "new", added: "new", b: "new", "b.aux.xml": "new" };

  test("overwriting removes stale files and sidecars, and nothing else", () => {
    const folder = folderWith(old);
    staged(folder, fresh, true, ["stale"]).commit();
    expect(contents(folder)).toEqual({ ...fresh, notes: "mine" });
  });

  test("a replaced file is never missing, so a kill during the commit cannot lose it", () => {
    const folder = folderWith(old);
    const seen = new Set();
    before.set("renameSync", () => seen.add(contents(folder).a).add(contents(folder).b));
    staged(folder, fresh, true).commit();
    expect(seen).toEqual(new Set(["old", "new"]));
  });

  test.each([
    ["with", 8],
    ["without", 10],
  ])("a commit that fails at any step rolls back, %s hard links", (links, steps) => {
    if (links === "without") before.set("linkSync", () => fail("EPERM"));
    for (let failing = 1; failing <= steps; failing++) {
      const folder = folderWith(old);
      let step = 0;
      before.set("renameSync", () => ++step === failing && fail("EBUSY"));
      expect(() => staged(folder, fresh, true, ["stale"]).commit()).toThrow(/another program/);
      expect(contents(folder)).toEqual(old);
    }
  });

  test("if the rollback fails too, the earlier files are kept and the message says where", () => {
    const folder = folderWith({ a: "old", b: "old" });
    const staging = staged(folder, { a: "new", b: "new" }, true);
    const hidden = dirname(staging.path("a"));
    let step = 0;
    before.set("renameSync", () => ++step > 1 && fail("EIO"));
    expect(() => staging.commit()).toThrow(hidden);
    staging.discard();
    const earlier = fs.readdirSync(hidden).find((name) => name.startsWith("earlier"));
    expect(contents(join(hidden, earlier)).a).toBe("old");
  });

  test("if the hidden folder was deleted, the commit fails and removes no earlier output", () => {
    const folder = folderWith({ a: "old" });
    const staging = staged(folder, { a: "new" }, true);
    fs.rmSync(dirname(staging.path("a")), { recursive: true });
    expect(() => staging.commit()).toThrow(/is gone/);
    expect(contents(folder)).toEqual({ a: "old" });
  });

  test("a dead run's leftovers are swept, but not a live run's or another machine's", () => {
    const folder = testFolder();
    const [live, dead, remote] = [1, 2, 3].map(() => dirname(staged(folder, { a: "half" }, false).path("a")));
    orphan(dead);
    const remoteName = orphan(remote, (name) => name.replace("-", "-other"));
    staged(folder, { a: "new" }, false).commit();
    expect(contents(folder)).toEqual({ a: "new", [basename(live)]: null, [remoteName]: null });
  });
});

describe("scratch", () => {
  function useTemporaryFolder(folder) {
    vi.stubEnv("TMPDIR", folder).stubEnv("TEMP", folder);
    onTestFinished(() => vi.unstubAllEnvs());
    return folder;
  }

  test("the folder is made on first use, is private, and is removed with its files", () => {
    const root = useTemporaryFolder(testFolder());
    const scratch = createScratch();
    expect(contents(root)).toEqual({});
    fs.writeFileSync(join(scratch.folder(), "tile"), "bytes");
    expect(contents(scratch.folder())).toEqual({ tile: "bytes" });
    if (process.platform !== "win32") expect(fs.statSync(scratch.folder()).mode & 0o777).toBe(0o700);
    scratch.remove();
    scratch.remove();
    expect(contents(root)).toEqual({});
  });

  test("the next run sweeps a dead run's folder, even if it needs none itself", () => {
    const root = useTemporaryFolder(folderWith({ "landvec-scratch-notes": "mine" }));
    const live = createScratch().folder();
    orphan(createScratch().folder());
    createScratch();
    expect(contents(root)).toEqual({ "landvec-scratch-notes": "mine", [basename(live)]: null });
  });

  test("an unusable temporary folder matters only when needed, and the message says how to choose another", () => {
    useTemporaryFolder(join(testFolder(), "missing"));
    const scratch = createScratch();
    expect(() => scratch.folder()).toThrow(/missing.*\nSet (TMPDIR|TEMP)/);
  });
});
