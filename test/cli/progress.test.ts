import { expect, test } from "vitest";
import { progressPrinter } from "../../src/cli/progress.js";

/** What is written for reports of [milliseconds, stage, percent done], and a final clear. */
function written(stream, reports) {
  const texts = [];
  let clock = 0;
  const printer = progressPrinter({ ...stream, write: (text) => texts.push(text) }, () => clock);
  for (const [time, stage, done] of reports) {
    clock = time;
    printer.show({ stage, done, total: 100 });
  }
  printer.clear();
  return texts;
}

const read = (...moments) => moments.map(([time, done]) => [time, "read", done]);

test.each([true, false])("a job under a second shows nothing (terminal: %s)", (isTTY) => {
  expect(written({ isTTY }, read([0, 0], [999, 100]))).toEqual([]);
});

test("a terminal has one line, rewritten at most ten times a second and erased at the end", () => {
  expect(written({ isTTY: true }, read([0, 0], [1000, 10], [1050, 11], [2000, 50]))).toEqual([
    "\rread: 10%, about 9 s left\x1b[K",
    "\rread: 50%, about 2 s left\x1b[K",
    "\r\x1b[K",
  ]);
});

test("the line does not wrap in a narrow terminal", () => {
  expect(written({ isTTY: true, columns: 10 }, read([0, 0], [1000, 10]))[0]).toBe("\rread: 10%\x1b[K");
});

test("a log gets a plain line every five seconds, with long waits in minutes", () => {
  expect(written({}, read([0, 0], [2000, 1], [6999, 5], [7000, 10], [12_000, 100]))).toEqual([
    "read: 1%, about 3 min left\n",
    "read: 10%, about 63 s left\n",
    "read: 100%\n",
  ]);
});

test("a log names a new stage once it has lasted a second, and estimates from that stage alone", () => {
  const write = [
    [1200, "write", 0],
    [1700, "write", 10],
    [2200, "write", 25],
  ];
  expect(written({}, [...read([0, 0], [1000, 50]), [1100, "join", 0], ...write])).toEqual([
    "read: 50%, about 1 s left\n",
    "write: 25%, about 3 s left\n",
  ]);
});

test("a second pass of one stage gets its own estimate", () => {
  const texts = written({}, read([0, 0], [60_000, 100], [61_000, 0], [66_000, 50]));
  expect(texts.at(-1)).toBe("read: 50%, about 5 s left\n");
});
