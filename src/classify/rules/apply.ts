import type { Arithmetic, Comparison, Logic, RuleSet } from "./program.js";

/** Pixels at a time: few enough that every step's column stays in the processor's cache. */
const CHUNK = 512;

/** By step. A step has one or the other. */
interface Columns {
  numbers: Float64Array[];
  truths: Uint8Array[];
}

const columnsOf = new WeakMap<RuleSet, Columns>();

/** Writes each pixel's index in `rules.classes`, or 255 where no rule holds. `planes[b][i]` is band b of pixel i. */
export function applyRules(rules: RuleSet, planes: Float32Array[], count: number, classOf: Uint8Array): void {
  const columns = columnsOf.get(rules) ?? allocate(rules);
  columnsOf.set(rules, columns);
  const { numbers, truths } = columns;
  classOf.fill(rules.otherwise, 0, count);
  for (let start = 0; start < count; start += CHUNK) {
    const length = Math.min(CHUNK, count - start);
    rules.steps.forEach((step, i) => {
      if (step.op === "constant") return;
      if (step.op === "band") numbers[i].set(planes[step.band].subarray(start, start + length));
      else if (step.op === "and" || step.op === "or") join(step.op, truths[step.a], truths[step.b], truths[i], length);
      else if (isComparison(step.op)) compare(step.op, numbers[step.a], numbers[step.b], truths[i], length);
      else calculate(step.op, numbers[step.a], numbers[step.b], numbers[i], length);
    });
    // Backwards, so that the first rule to hold is the last to write.
    for (let rule = rules.rules.length - 1; rule >= 0; rule--) {
      const { step, klass } = rules.rules[rule];
      paint(truths[step], klass, classOf, start, length);
    }
  }
}

const isComparison = (op: string): op is Comparison => op === "less" || op === "atMost" || op === "equal";

function allocate({ steps }: RuleSet): Columns {
  const isTruth = steps.map(({ op }) => op === "and" || op === "or" || isComparison(op));
  return {
    numbers: steps.map((step, i) => new Float64Array(isTruth[i] ? 0 : CHUNK).fill("value" in step ? step.value : 0)),
    truths: steps.map((_, i) => new Uint8Array(isTruth[i] ? CHUNK : 0)),
  };
}

function calculate(op: Arithmetic, a: Float64Array, b: Float64Array, out: Float64Array, length: number): void {
  if (op === "add") for (let i = 0; i < length; i++) out[i] = a[i] + b[i];
  else if (op === "subtract") for (let i = 0; i < length; i++) out[i] = a[i] - b[i];
  else if (op === "multiply") for (let i = 0; i < length; i++) out[i] = a[i] * b[i];
  else for (let i = 0; i < length; i++) out[i] = a[i] / b[i];
}

/** At the bands' own precision, where a stored 0.1 equals a typed one. Rounding no sooner keeps 1000 * 0.0001 equal too. */
function compare(op: Comparison, a: Float64Array, b: Float64Array, out: Uint8Array, length: number): void {
  if (op === "less") for (let i = 0; i < length; i++) out[i] = +(Math.fround(a[i]) < Math.fround(b[i]));
  else if (op === "atMost") for (let i = 0; i < length; i++) out[i] = +(Math.fround(a[i]) <= Math.fround(b[i]));
  else for (let i = 0; i < length; i++) out[i] = +(Math.fround(a[i]) === Math.fround(b[i]));
}

function join(op: Logic, a: Uint8Array, b: Uint8Array, out: Uint8Array, length: number): void {
  if (op === "and") for (let i = 0; i < length; i++) out[i] = a[i] & b[i];
  else for (let i = 0; i < length; i++) out[i] = a[i] | b[i];
}

/** With a mask and no branch, which speckle would make unpredictable. */
function paint(holds: Uint8Array, klass: number, classOf: Uint8Array, start: number, length: number): void {
  for (let i = 0; i < length; i++) classOf[start + i] ^= (classOf[start + i] ^ klass) & -holds[i];
}
