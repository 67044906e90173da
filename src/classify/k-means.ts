// Lloyd's k-means from k-means++ starts. Bands count in standard deviations, so that their units do not matter.
import { seededRandom } from "../geometry/random.js";
import { BATCH, type Classifier, type Planes } from "./classifier.js";
import { statisticsOf } from "./statistics.js";

export interface Clusters {
  /** In the bands' own units, from the darkest to the brightest. */
  centres: number[][];
  /** What counts as a distance of 1 in each band. */
  units: number[];
}

const MOST_ROUNDS = 100;
/** A start has settled once a round lowers the sum of squares by less than this share. */
const SETTLED = 1e-4;
/** Starts are tried until they have had this many centres in all: a bad one matters most where centres are few. */
const CENTRES_TO_TRY = 40;

/** There are fewer than `count` clusters only if there are fewer distinct pixels. */
export function findClusters(planes: Planes, count: number, seed: number): Clusters {
  const units = planes.map((plane) => statisticsOf(plane).deviation);
  let best = { centres: [[0]], squares: Infinity };
  for (let start = 0; start * count < CENTRES_TO_TRY; start++) {
    const found = settle(planes, { centres: spreadCentres(planes, units, count, seededRandom(seed, start)), units });
    if (found.squares < best.squares) best = found;
  }
  const brightness = (centre: number[]) => centre.reduce((sum, value, band) => sum + value / units[band], 0);
  return { centres: best.centres.sort((a, b) => brightness(a) - brightness(b)), units };
}

export function clusterClassifier(clusters: Clusters): Classifier {
  const [costs, least] = [new Float64Array(BATCH), new Float64Array(BATCH)];
  return (planes, count, classOf) => assign(planes, count, clusters, classOf, least, costs);
}

function assign(
  planes: Planes,
  count: number,
  { centres, units }: Clusters,
  classOf: Uint8Array,
  least: Float64Array,
  costs: Float64Array,
): void {
  least.fill(Infinity);
  for (const [cluster, centre] of centres.entries()) {
    squaredDistances(planes, count, centre, units, costs);
    keepLeast(costs, cluster, least, classOf, count);
  }
}

function keepLeast(
  costs: Float64Array,
  cluster: number,
  least: Float64Array,
  classOf: Uint8Array,
  count: number,
): void {
  for (let i = 0; i < count; i++) {
    if (costs[i] < least[i]) {
      least[i] = costs[i];
      classOf[i] = cluster;
    }
  }
}

function squaredDistances(planes: Planes, count: number, centre: number[], units: number[], into: Float64Array): void {
  into.fill(0);
  for (const [band, plane] of planes.entries()) addSquares(plane, centre[band], 1 / units[band] ** 2, into, count);
}

function addSquares(plane: Float32Array, origin: number, weight: number, sums: Float64Array, count: number): void {
  for (let i = 0; i < count; i++) sums[i] += (plane[i] - origin) * (plane[i] - origin) * weight;
}

/** Each centre is a pixel, drawn with odds in proportion to its squared distance from those before. */
function spreadCentres(planes: Planes, units: number[], count: number, random: () => number): number[][] {
  const { length } = planes[0];
  const [costs, odds] = [new Float64Array(length), new Float64Array(length).fill(Infinity)];
  const centres: number[][] = [];
  for (let pixel = Math.floor(random() * length); pixel >= 0 && centres.length < count; ) {
    centres.push(planes.map((plane) => plane[pixel]));
    squaredDistances(planes, length, centres[centres.length - 1], units, costs);
    for (let i = 0; i < length; i++) odds[i] = Math.min(odds[i], costs[i]);
    let rest = random() * odds.reduce((sum, each) => sum + each, 0);
    pixel = odds.findIndex((each) => {
      rest -= each;
      return rest < 0;
    });
  }
  return centres;
}

function settle(planes: Planes, { centres: first, units }: Clusters): { centres: number[][]; squares: number } {
  const { length } = planes[0];
  const [classOf, least, costs] = [new Uint8Array(length), new Float64Array(length), new Float64Array(length)];
  let [centres, squares] = [first, Infinity];
  for (let round = 0; round < MOST_ROUNDS; round++) {
    assign(planes, length, { centres, units }, classOf, least, costs);
    const before = squares;
    squares = least.reduce((sum, each) => sum + each, 0);
    const sizes = sumsByCluster(classOf, centres.length);
    const sums = planes.map((plane) => sumsByCluster(classOf, centres.length, plane));
    centres = centres.map((old, cluster) =>
      sizes[cluster] > 0 ? sums.map((sum) => sum[cluster] / sizes[cluster]) : old,
    );
    if (before - squares <= SETTLED * squares) break;
  }
  return { centres, squares };
}

function sumsByCluster(classOf: Uint8Array, clusters: number, plane?: Float32Array): Float64Array {
  const sums = new Float64Array(clusters);
  for (let i = 0; i < classOf.length; i++) sums[classOf[i]] += plane ? plane[i] : 1;
  return sums;
}
