import { isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from "yaml";
import { type Entry, faultAt, type Legend } from "../../legend/legend.js";
import { didYouMean, folded } from "../../legend/spelling.js";
import { type Cell, parseEntry, type Row } from "./entry.js";
import { type Field, headingOf, MAIN_FIELDS, meantField } from "./fields.js";

const VERSION = 1;
const MOST_ALIAS_USES = 200;

interface Pair {
  key: string;
  value: unknown;
  line: number;
}

export function parseYamlLegend(path: string, text: string): Legend {
  const lineCounter = new LineCounter();
  // Text pasted from a web page is often indented with no-break spaces.
  const spaced = text.replaceAll("\u00a0", " ");
  // The failsafe schema keeps scalars as typed, so that the colour 001100 and the name No stay text.
  // The library's check of unique keys takes quadratic time, so `pairs` does it.
  const document = parseDocument(spaced, { schema: "failsafe", uniqueKeys: false, prettyErrors: false, lineCounter });
  const lineAt = (offset = 0) => lineCounter.linePos(offset).line;
  const lineOf = (node: unknown) => lineAt(isNode(node) ? node.range?.[0] : 0);
  const [error] = document.errors;
  if (error) {
    const cause = error.code === "MULTIPLE_DOCS" ? "a second document starts here" : error.message;
    const hint = 'Indent with spaces, and put quotes round text that holds ":" or "#".';
    throw faultAt(path, lineAt(error.pos[0]), `this is not valid YAML (${cause}).\n${hint}`);
  }

  // A legend is read to a fixed depth, so a bound on aliases is a bound on what they can expand to.
  let aliases = 0;
  function countAlias(node: unknown): void {
    if (++aliases <= MOST_ALIAS_USES) return;
    throw faultAt(path, lineOf(node), "the aliases expand too far.\nWrite the values out, or use a range or a group.");
  }
  visit(document, { Alias: (_, node) => countAlias(node) });
  function resolved(node: unknown): unknown {
    if (!isAlias(node)) return node;
    countAlias(node);
    const target = node.resolve(document);
    if (target) return target;
    throw faultAt(path, lineOf(node), `the alias *${node.source} has no anchor.\nIf it is text, put it in quotes.`);
  }

  function scalar(node: unknown, what: string): string {
    const target = resolved(node);
    if (target === null) return "";
    if (!isScalar(target))
      throw faultAt(path, lineOf(node), `${what} is a list or a map.\nGive plain text or a number.`);
    return target.type === "PLAIN" && /^(~|null)$/.test(String(target.value)) ? "" : String(target.value ?? "");
  }

  function pairs(node: unknown, expected: string): Pair[] {
    if (!isMap(node)) throw faultAt(path, lineOf(node), `this is not what a legend holds here.\nGive ${expected}.`);
    const seen = new Set<string>();
    return node.items.map((item) => {
      const pair = { key: scalar(item.key, "a key"), value: resolved(item.value), line: lineOf(item.key) };
      if (seen.has(pair.key)) throw faultAt(path, pair.line, `"${pair.key}" is given twice.\nKeep one of the two.`);
      seen.add(pair.key);
      return pair;
    });
  }

  function cellText(field: Field, { key, value, line }: Pair): Cell["text"] {
    const similarities = (map: unknown) => pairs(map, "").map((pair) => `${pair.key}: ${scalar(pair.value, key)}`);
    const items = (node: unknown) => (field === "similar" && isMap(node) ? similarities(node) : [scalar(node, key)]);
    if (isSeq(value)) {
      const texts = value.items.flatMap((item) => items(resolved(item)));
      return field === "colour" ? texts.join(" ") : texts;
    }
    if (isMap(value)) return items(value);
    const text = scalar(value, key);
    if (field === "colour" && text === "" && isScalar(value) && /^[\da-f]{3,8}\b/i.test(value.comment ?? "")) {
      throw faultAt(path, line, 'YAML reads a colour without quotes as a comment.\nWrite it as "#rrggbb", in quotes.');
    }
    return text;
  }

  function rowOf(node: unknown, row: Row): Row {
    for (const pair of pairs(node, 'keys such as "value", "name" and "colour"')) {
      const { key, line } = pair;
      const heading = headingOf(key, isScalar(pair.value) ? scalar(pair.value, key) : "0");
      if (!heading) {
        const meant = meantField(key, MAIN_FIELDS);
        const hint = meant ? `Did you mean "${meant}"?` : `The keys are ${MAIN_FIELDS.join(", ")}.`;
        throw faultAt(path, line, `a class has no key "${key}".\n${hint}`);
      }
      const { field, unit } = heading;
      if (row[field]) throw faultAt(path, line, `the ${field} of this class is given twice.\nKeep one of the two.`);
      row[field] = { text: cellText(field, pair), line, unit };
    }
    return row;
  }

  /** `3: Forest`, `3: { name: Forest }` or `Forest: { protect: true }`. */
  function keyedEntry({ key, value, line }: Pair): Entry | undefined {
    const field = headingOf("class", key)?.field ?? "name";
    const row: Row = { [field]: { text: key, line } };
    if (field === "value" && isScalar(value)) row.name = { text: scalar(value, key), line };
    else rowOf(value, row);
    return parseEntry(path, line, row);
  }

  const top = pairs(document.contents, 'the key "classes", with a list of classes under it');
  // The version comes first, since a newer legend may have keys that this release does not know.
  const version = top.find(({ key }) => folded(key) === "version");
  const stated = version && scalar(version.value, "version");
  if (version && Number(stated) !== VERSION) {
    const hint = Number(stated) > VERSION ? "Update landvec." : `Write "version: ${VERSION}".`;
    throw faultAt(
      path,
      version.line,
      `the version is "${stated}", and this landvec reads version ${VERSION}.\n${hint}`,
    );
  }
  const entries = top.flatMap(({ key, value, line }) => {
    if (folded(key) === "version") return [];
    if (folded(key) !== "classes") {
      const hint =
        didYouMean(key, ["version", "classes"]).trim() || 'Names and rules go in the entries under "classes".';
      throw faultAt(path, line, `a legend has no key "${key}".\n${hint}`);
    }
    if (isSeq(value))
      return value.items.flatMap((item) => parseEntry(path, lineOf(item), rowOf(resolved(item), {})) ?? []);
    return pairs(value, "a list of classes, or a map from values to classes").flatMap((pair) => keyedEntry(pair) ?? []);
  });
  return { path, entries, warnings: [] };
}
