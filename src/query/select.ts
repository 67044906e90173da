import type { Indexed } from "./indexed.js";
import { intersecting, intersectingPairs } from "./join.js";
import { disjointMatrix, kindOf } from "./matrix.js";
import { holds, type Relation } from "./relations.js";
import { endsOf } from "./shapes.js";

/** Marks, by feature. */
export interface Selection {
  selected: Uint8Array;
  /** Those that have a point in common with the other layer. */
  met: Uint8Array;
}

/** Selects the features that have the relation with any feature of `other` or, if it is disjoint, with all. */
export function selectorOf(other: Indexed, relation: Relation): (layer: Indexed) => Selection {
  if (relation === "intersects" || relation === "disjoint") {
    return (layer) => {
      const met = intersecting(layer, other);
      return { met, selected: met.map((mark) => mark ^ +(relation === "disjoint")) };
    };
  }
  const verdicts = new Map<string, boolean>();
  const matches = (matrix: string): boolean => {
    if (!verdicts.has(matrix)) verdicts.set(matrix, holds(relation, matrix));
    return verdicts.get(matrix) === true;
  };
  // Only a pattern can hold between features that are apart, and then it holds for all of the same two kinds.
  const kinds = typeof relation === "string" ? [] : Array.from(other.dimension, (_, feature) => kindIn(other, feature));
  const census = new Map<string, number>();
  for (const kind of kinds) census.set(kind, (census.get(kind) ?? 0) + 1);

  return (layer) => {
    const selected = new Uint8Array(layer.dimension.length);
    const met = new Uint8Array(selected.length);
    const metOfKind = new Map([...census.keys()].map((kind) => [kind, new Uint32Array(selected.length)]));
    for (const { a, b, matrix } of intersectingPairs(layer, other)) {
      met[a] = 1;
      if (!selected[a] && matches(matrix())) selected[a] = 1;
      const counts = metOfKind.get(kinds[b]);
      if (counts) counts[a]++;
    }
    for (const [kind, counts] of metOfKind) {
      counts.forEach((count, feature) => {
        if (count !== census.get(kind) && matches(disjointMatrix(kindIn(layer, feature), kind))) selected[feature] = 1;
      });
    }
    return { selected, met };
  };
}

export function kindIn(layer: Indexed, feature: number): string {
  const dimension = layer.dimension[feature];
  return kindOf(dimension, dimension === 1 && endsOf(layer, feature).size > 0);
}
