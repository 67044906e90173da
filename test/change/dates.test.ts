import { expect, test } from "vitest";
import { coder, codingOf } from "../../src/change/codes.js";
import { dateSlugs, datesIn, typedDates } from "../../src/change/dates.js";

test.each([
  ["map_2020.tif map_1985.tif", "2020 1985"],
  ["classification_1985 classification_1986", "1985 1986"],
  ["s2_2020-07-31.tif s2_20210801T101031.tif s2_2022_08_02.tif", "2020-07-31 2021-08-01 2022-08-02"],
  ["lc-2020-01.tif lc-2020-07.tif", "2020-01 2020-07"],
  ["lc_2020_01.tif lc_2020_07.tif", "2020-01 2020-07"],
  ["lc_2019_01.tif lc_2020_01.tif", "2019 2020"],
  ["lc-2019-10m.tif lc-2020-10m.tif", "2019 2020"],
  ["lc-2019-30.tif lc-2020-30.tif", "2019 2020"],
  ["U2018_CLC2012_V2020_20u1.tif U2018_CLC2018_V2020_20u1.tif", "2012 2018"],
  ["prodes_v20220606_2019.tif prodes_v20220606_2021.tif", "2019 2021"],
  ["nlcd_2011_20210604.tif nlcd_2016_20210604.tif", "2011 2016"],
  ["before.tif after.tif", undefined],
  ["a_2020.tif b_2020.tif", undefined],
  ["a_2020.tif b.tif", undefined],
  ["a_2019.tif b_2020.tif c_2020.tif", undefined],
  ["loss_2018-2019.tif loss_2019-2020.tif", undefined],
  ["tile_120195.tif tile_120205.tif", undefined],
])("the dates in %s are %s", (names, labels) => {
  expect(datesIn(names.split(" "))?.map(({ label }) => label)).toEqual(labels?.split(" "));
});

test("anniversaries are whole years apart, and a year stands for its middle", () => {
  const [a, b, c, d] = typedDates(["2019-07-31", "2020/7/31", "2021", "2022-01"], 4).map(({ year }) => year);
  expect(b - a).toBeCloseTo(1, 12);
  expect([c, d]).toEqual([2021.5, 2022 + 1 / 24]);
});

test.each([
  ["2020", "has 1 for 2 maps"],
  ["2020,2020", "2020 twice"],
  ["2020,2021-02-30", "not a date"],
  ["2020,later", "not a date"],
  ["31/07/2020,31/07/2021", "not a date"],
])("--dates %s is refused", (typed, cause) => {
  expect(() => typedDates(typed.split(","), 2)).toThrow(cause);
});

test("labels name layers only if they are fit for a file's name", () => {
  expect(dateSlugs(typedDates(["Before", "after"], 2))).toEqual(["before", "after"]);
  expect(dateSlugs(typedDates(["../a", "b"], 2))).toEqual(["1", "2"]);
  expect(dateSlugs(typedDates(["a", "A"], 2))).toEqual(["1", "2"]);
});

test.each([
  [[0, 3, 15], 315],
  [[3, 15, 100], 3015],
  [[-1, 3, 15], 203],
  [[3, 15, 2 ** 40], 102],
])("the codes of the transitions among %j are distinct, and 3 to 15 is %i", (values, code) => {
  const codeOf = coder(codingOf(values));
  const codes = values.flatMap((from) => values.map((to) => codeOf(from, to)));
  expect(codeOf(3, 15)).toBe(code);
  expect(new Set(codes).size).toBe(7);
});
