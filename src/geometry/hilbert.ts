import Flatbush from "flatbush";

/** The positions of the first `count` boxes, in runs of `nodeSize` along a Hilbert curve. */
export function hilbertOrder(boxes: Float32Array, count: number, nodeSize: number): Uint32Array {
  if (count === 0) return new Uint32Array(0);
  const index = new Flatbush(count, nodeSize, Float32Array);
  addBoxes(index, boxes);
  index.finish();
  // Flatbush's lowest level is the sorted items.
  return new Uint32Array(index._indices.subarray(0, count));
}

function addBoxes(index: Flatbush, boxes: Float32Array): void {
  for (let at = 0; at < 4 * index.numItems; at += 4) index.add(boxes[at], boxes[at + 1], boxes[at + 2], boxes[at + 3]);
}
