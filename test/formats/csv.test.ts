import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { csvText } from "../../src/formats/csv.js";

test("any text survives a CSV reader", () => {
  const names = ["Developed, Open", 'say "no"', "two\nlines", "a;b", "Formação <b>", "'); DROP TABLE x;--"];
  const rows = names.map((name) => [name]);
  expect(parse(csvText(["name"], rows))).toEqual([["name"], ...rows]);
});

test("formulas become text, and numbers stay numbers", () => {
  const row = ["=1+1", "+a", "-a", "@a", " =1", -1.5, 0, null, Number.NaN];
  expect(csvText(["a"], [row])).toBe("a\r\n'=1+1,'+a,'-a,'@a,' =1,-1.5,0,,\r\n");
});
