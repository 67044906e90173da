// Maximum likelihood: each class is a normal distribution over the bands, and all are equally likely beforehand.
import { BATCH, type Classifier, type Examples, indexesWhere, pickPlanes } from "./classifier.js";
import { statisticsOf } from "./statistics.js";

export interface Gaussian {
  mean: number[];
  covariance: number[][];
}

/**
 * This share of a band's variance over all classes is added to its variance in each. A class that is flat in one
 * band, as saturated cloud is, or a band that is a sum of others, then still has a density.
 */
const RIDGE = 1e-5;

export function fitGaussians({ planes, classOf, classCount }: Examples): Gaussian[] {
  const ridges = planes.map((plane) => RIDGE * (statisticsOf(plane).deviation ** 2 || 1));
  return Array.from({ length: classCount }, (_, klass) => {
    const members = indexesWhere(classOf.length, (i) => classOf[i] === klass);
    const own = pickPlanes(planes, members);
    const mean = own.map((plane) => statisticsOf(plane).mean);
    const covariance = own.map((first, a) =>
      own.map((second, b) => {
        let sum = 0;
        for (let i = 0; i < first.length; i++) sum += (first[i] - mean[a]) * (second[i] - mean[b]);
        return sum / Math.max(1, first.length - 1) + (a === b ? ridges[a] : 0);
      }),
    );
    return { mean, covariance };
  });
}

/** The lower triangle L with L times its transpose equal to `matrix`. It holds NaN unless that is positive definite. */
export function cholesky(matrix: number[][]): number[][] {
  const lower: number[][] = [];
  for (const [i, given] of matrix.entries()) {
    const row: number[] = [];
    lower.push(row);
    for (let j = 0; j <= i; j++) {
      const rest = row.reduce((sum, value, k) => sum - value * lower[j][k], given[j]);
      row.push(j < i ? rest / lower[j][j] : rest > 0 ? Math.sqrt(rest) : Number.NaN);
    }
  }
  return lower;
}

export function gaussianClassifier(gaussians: Gaussian[]): Classifier {
  const factors = gaussians.map(({ covariance }) => cholesky(covariance));
  const whitened = gaussians[0].mean.map(() => new Float64Array(BATCH));
  /** By class: twice the negative log of each pixel's density, less a constant. */
  const costs = gaussians.map(() => new Float64Array(BATCH));
  const least = new Float64Array(BATCH);

  return (planes, count, classOf, shares) => {
    least.fill(Infinity);
    classOf.fill(0, 0, count);
    factors.forEach((lower, klass) => {
      costs[klass].fill(lower.reduce((sum, row, band) => sum + 2 * Math.log(row[band]), 0));
      lower.forEach((row, band) => {
        centre(planes[band], gaussians[klass].mean[band], whitened[band], count);
        for (let earlier = 0; earlier < band; earlier++)
          subtract(whitened[band], row[earlier], whitened[earlier], count);
        scaleAndSquare(whitened[band], 1 / row[band], costs[klass], count);
      });
      keepLeast(costs[klass], klass, least, classOf, count);
    });
    if (shares) posteriors(costs, least, shares, count);
  };
}

function centre(plane: Float32Array, mean: number, into: Float64Array, count: number): void {
  for (let i = 0; i < count; i++) into[i] = plane[i] - mean;
}

function subtract(values: Float64Array, factor: number, others: Float64Array, count: number): void {
  for (let i = 0; i < count; i++) values[i] -= factor * others[i];
}

function scaleAndSquare(values: Float64Array, factor: number, sums: Float64Array, count: number): void {
  for (let i = 0; i < count; i++) {
    const scaled = values[i] * factor;
    values[i] = scaled;
    sums[i] += scaled * scaled;
  }
}

export function keepLeast(
  costs: Float64Array,
  klass: number,
  least: Float64Array,
  classOf: Uint8Array,
  count: number,
): void {
  for (let i = 0; i < count; i++) {
    if (costs[i] < least[i]) {
      least[i] = costs[i];
      classOf[i] = klass;
    }
  }
}

function posteriors(costs: Float64Array[], least: Float64Array, shares: Float32Array, count: number): void {
  for (let i = 0, at = 0; i < count; i++, at += costs.length) {
    let sum = 0;
    for (let klass = 0; klass < costs.length; klass++) {
      shares[at + klass] = Math.exp((least[i] - costs[klass][i]) / 2);
      sum += shares[at + klass];
    }
    for (let klass = 0; klass < costs.length; klass++) shares[at + klass] /= sum;
  }
}
