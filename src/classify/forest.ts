// A forest's vote. A whole batch goes down each tree together, and is parted at every split without a branch, because
// following one pixel at a time spends most of its time on branches that the processor guessed wrong.
import { BATCH, type Classifier, type Planes } from "./classifier.js";
import { rightChildren, type Tree } from "./tree.js";

/** Once half the trees have voted, this many more do between two looks for pixels that are decided. */
const TREES_PER_ROUND = 8;

export function forestClassifier(trees: Tree[], classCount: number): Classifier {
  const rights = trees.map(({ band }) => rightChildren(band) as Int32Array);
  const pending = new Int32Array(3 * trees.reduce((most, { band }) => Math.max(most, band.length), 0));
  const open = new Uint16Array(BATCH);
  const votes = new Uint16Array(BATCH * classCount);

  function vote({ band, threshold }: Tree, right: Int32Array, planes: Planes, count: number): void {
    pending[0] = pending[1] = 0;
    pending[2] = count;
    for (let top = 3; top > 0; ) {
      top -= 3;
      let node = pending[top];
      const from = pending[top + 1];
      let to = pending[top + 2];
      for (; from < to && band[node] >= 0; node++) {
        const middle = part(open, from, to, planes[band[node]], threshold[node]);
        pending[top] = right[node];
        pending[top + 1] = middle;
        pending[top + 2] = to;
        if (middle < to) top += 3;
        to = middle;
      }
      const klass = ~band[node];
      for (let i = from; i < to; i++) votes[open[i] * classCount + klass]++;
    }
  }

  /** Gives the open pixels their leading class, and keeps those open where `remaining` votes could change it. */
  function decide(count: number, remaining: number, classOf: Uint8Array): number {
    let kept = 0;
    for (let i = 0; i < count; i++) {
      const pixel = open[i];
      let first = -1;
      let second = -1;
      for (let klass = 0; klass < classCount; klass++) {
        const got = votes[pixel * classCount + klass];
        if (got > first) {
          second = first;
          first = got;
          classOf[pixel] = klass;
        } else if (got > second) second = got;
      }
      if (first - second <= remaining) open[kept++] = pixel;
    }
    return kept;
  }

  return (planes, count, classOf, shares) => {
    votes.fill(0);
    for (let pixel = 0; pixel < count; pixel++) open[pixel] = pixel;
    let undecided = count;
    let done = 0;
    for (let until = shares ? trees.length : (trees.length >> 1) + 1; done < trees.length; until += TREES_PER_ROUND) {
      for (; done < Math.min(until, trees.length); done++) vote(trees[done], rights[done], planes, undecided);
      undecided = decide(undecided, trees.length - done, classOf);
    }
    if (shares) for (let i = 0; i < count * classCount; i++) shares[i] = votes[i] / trees.length;
  };
}

/** Moves the pixels whose values are at most `threshold` to the front, and returns where the others start. */
function part(pixels: Uint16Array, from: number, to: number, plane: Float32Array, threshold: number): number {
  let middle = from;
  for (let i = from; i < to; i++) {
    const pixel = pixels[i];
    pixels[i] = pixels[middle];
    pixels[middle] = pixel;
    middle += +(plane[pixel] <= threshold);
  }
  return middle;
}
