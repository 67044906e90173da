import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";

export const ROOT = resolve(import.meta.dirname, "../..");

export const PAGES = [
  "README.md",
  "CHANGELOG.md",
  "data/README.md",
  ...readdirSync(join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

export const textOf = (page) => readFileSync(join(ROOT, page), "utf8").replaceAll("\r\n", "\n");

const BLOCK = /^( *)```(\w*)\n(.*?)^\1```$/gms;

export const blocksOf = (text) =>
  [...text.matchAll(BLOCK)].map(([, indent, language, body]) => ({
    language,
    lines: body
      .trimEnd()
      .split("\n")
      .map((line) => line.slice(indent.length)),
  }));

export const proseOf = (text) => text.replace(BLOCK, "");

export const isShell = ({ language }) => ["sh", "bash", "shell", "console"].includes(language);

/** What a reader does with a block: types each `line` and sees what is `shown`, or saves `text` as a `file`. */
export function stepsOf({ language, lines }) {
  if (!isShell({ language })) {
    const [, file] = /^(?:#|\/\/) ([\w/-]+\.\w+)$/.exec(lines[0]) ?? [];
    return file ? [{ file, text: `${lines.join("\n")}\n` }] : [];
  }
  const text = lines.join("\n").replace(/\s*\\\n\s*/g, " ");
  const entries = language === "console" ? `\n${text}`.split("\n$ ").slice(1) : text.split("\n");
  return entries.flatMap((entry) => {
    const [typed, ...shown] = entry.trimEnd().split("\n");
    const [, line, comment] = /^((?:"[^"]*"|'[^']*'|\S#|[^#])*)(.*)$/.exec(typed);
    const code = Number(/exits with (\d+)/.exec(comment)?.[1] ?? 0);
    return line.trim() ? [{ line: line.trim(), code, shown }] : [];
  });
}

/** As GitHub makes them. */
export function anchorsOf(text) {
  const seen = new Map();
  return [...proseOf(text).matchAll(/^#+ (.*)$/gm)].map(([, heading]) => {
    const slug = heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-");
    const earlier = seen.get(slug) ?? 0;
    seen.set(slug, earlier + 1);
    return earlier ? `${slug}-${earlier}` : slug;
  });
}

export const linksOf = (text) =>
  [
    ...proseOf(text)
      .replace(/`[^`]*`/g, "code")
      .matchAll(/\]\(([^)\s]+)\)/g),
  ]
    .map(([, target]) => target)
    .filter((target) => !/^\w+:/.test(target));
