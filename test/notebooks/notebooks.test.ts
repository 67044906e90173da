// Runs each notebook's cells as one module. The real kernel would need Python, Jupyter and a second TypeScript.
import { spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "rolldown";
import { expect, test } from "vitest";
import { testFolder } from "../support/folder.js";

const root = join(import.meta.dirname, "../..");
const standIn = join(import.meta.dirname, "tslab.ts");
const names = readdirSync(join(root, "notebooks")).filter((name) => name.endsWith(".ipynb"));

const textOf = (name) => readFileSync(join(root, "notebooks", name), "utf8");
const cellsOf = (name) => JSON.parse(textOf(name)).cells.filter((cell) => cell.cell_type === "code");
const heading = (index) => `--- cell ${index + 1}`;

/** A stored output, as the stand-in prints it. */
function printed({ text, data }) {
  if (text) return text.join("");
  if (data["text/html"]) return `${data["text/html"].join("")}\n`;
  const png = Buffer.from(data["image/png"], "base64");
  return `[picture of ${png.readUInt32BE(16)} x ${png.readUInt32BE(20)}]\n`;
}

/** A copy of notebooks/ with a module for each notebook, so that nothing is written in the checkout. */
function copyAsModules() {
  const folder = join(testFolder(), "notebooks");
  mkdirSync(join(folder, "node_modules"), { recursive: true });
  symlinkSync(root, join(folder, "node_modules/landvec"));
  for (const shared of ["data", "node_modules"]) symlinkSync(join(root, shared), join(folder, "..", shared));
  copyFileSync(join(root, "notebooks/figures.ts"), join(folder, "figures.ts"));
  for (const name of names) {
    const cells = cellsOf(name).map(({ source }, index) => `console.log("${heading(index)}");\n${source.join("")}\n`);
    writeFileSync(join(folder, `${name}.ts`), cells.join(""));
  }
  return folder;
}

test.each(names)("%s stores what its code prints; if not, see notebooks/README.md", async (name) => {
  const cwd = copyAsModules();
  await build({
    cwd,
    input: `./${name}.ts`,
    platform: "node",
    external: ["landvec", "sharp", "csv-parse/sync"],
    resolve: { alias: { tslab: standIn } },
    output: { file: "cells.mjs" },
  });
  // Only the pictures' sizes are compared, so they need none of the machine's fonts, and it may have none.
  writeFileSync(join(cwd, "fonts.conf"), `<fontconfig><cachedir>${cwd}</cachedir></fontconfig>`);
  const env = { ...process.env, FONTCONFIG_FILE: join(cwd, "fonts.conf") };
  const { status, stdout, stderr } = spawnSync(process.execPath, ["cells.mjs"], { cwd, env, encoding: "utf8" });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  const stored = cellsOf(name).map(({ outputs }, index) => `${heading(index)}\n${outputs.map(printed).join("")}`);
  expect(stdout).toBe(stored.join(""));
});

test("the cells have no type error, for which the kernel would refuse them", () => {
  const cwd = copyAsModules();
  // The kernel's own settings, as near as this compiler allows.
  const compilerOptions = {
    strict: false,
    target: "ES2022",
    lib: ["ES2022"],
    module: "preserve",
    types: ["node"],
    skipLibCheck: true,
    noEmit: true,
    paths: { tslab: [standIn] },
  };
  writeFileSync(join(cwd, "tsconfig.json"), JSON.stringify({ compilerOptions }));
  const { status, stdout } = spawnSync(join(root, "node_modules/.bin/tsc"), { cwd, encoding: "utf8" });
  expect({ status, stdout }).toEqual({ status: 0, stdout: "" });
});

test.each(names)("%s was run once from the top, and is small", (name) => {
  const cells = cellsOf(name);
  expect(cells.map((cell) => cell.execution_count)).toEqual(cells.map((_, index) => index + 1));
  expect(textOf(name).length).toBeLessThan(400_000);
});
