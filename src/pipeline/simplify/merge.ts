import { mergeFaces, withoutAbsorbed } from "../../aggregate/polygons.js";
import { mergeRules } from "../../aggregate/rules.js";
import { Failure } from "../../failure.js";
import type { Column } from "../../geometry/features.js";
import { pick } from "../../geometry/lists.js";
import type { Plane } from "../../simplify/plane.js";
import { draftVectors } from "../../simplify/vector.js";
import { dissolve } from "../../topology/dissolve.js";
import type { Network } from "../../topology/network.js";
import { arcCount, NONE, type Topology } from "../../topology/topology.js";
import { classesOf } from "./classes.js";
import type { InputLayer } from "./inputs.js";

export interface MergedLayer {
  layer: InputLayer;
  /** By class value: the square metres that it has gained. */
  gains: Map<number | string | null, number>;
  absorbed: number;
  /** Polygons still under the min area, having no neighbour. */
  unmerged: number;
}

/** Merges a layer's polygons that are under `minArea`. What remains of a feature keeps its attributes. */
export function mergeLayer(layer: InputLayer, plane: Plane, field: string, minArea: number): MergedLayer {
  const { values, klass } = classesOf(layer, field);
  const { layers, network, draft } = draftVectors([layer.features], plane, { methods: ["grid-gen"], preserve: "none" });
  refuseStacked(network, layer.file);
  const { area, source } = draft.brief;
  const rules = mergeRules({
    minArea: values.map(() => minArea),
    protect: values.map(() => false),
    fillArea: 0,
    similar: [],
    neverMerge: [],
  });
  const { owner, gain } = mergeFaces(network.topology, { klass, area, length: lengthsOf(source, plane) }, rules);
  const { grown, grownPart } = dissolve(network.topology, owner);
  const { polygons, kept } = withoutAbsorbed(layers[0], owner, grown, grownPart);

  const merged = new Float64Array(owner.length);
  owner.forEach((into, face) => {
    merged[into] += area[face];
  });
  const { types, columns } = layer.features;
  const select = (column: Column): Column =>
    "codes" in column
      ? { ...column, codes: pick(column.codes, kept) }
      : Float64Array.from(kept, (feature) => column[feature]);
  return {
    layer: {
      ...layer,
      fids: select(layer.fids) as Float64Array,
      features: {
        ...polygons,
        types: Uint8Array.from(kept, (feature) => types[feature]),
        columns: columns.map(select),
      },
    },
    gains: new Map(values.map((value, index) => [value, gain[index]])),
    absorbed: owner.filter((into, face) => into !== face).length,
    unmerged: owner.filter((into, face) => into === face && klass[face] >= 0 && merged[face] < rules.minArea[1]).length,
  };
}

function lengthsOf(arcs: Topology, { patch }: Plane): Float64Array {
  const { xy, arcStart } = arcs;
  const [a, b, d] = patch.metric;
  return new Float64Array(arcCount(arcs)).map((_, arc) => {
    let length = 0;
    for (let at = 2 * arcStart[arc]; at < 2 * arcStart[arc + 1] - 2; at += 2) {
      const dy = xy[at + 3] - xy[at + 1];
      length += Math.sqrt((a * (xy[at + 2] - xy[at]) + b * dy) ** 2 + (d * dy) ** 2);
    }
    return length;
  });
}

/** Where two polygons lie to one side of an arc, no one of them is the neighbour across it. */
function refuseStacked({ topology, pathStart, halves, pathFace }: Network, file: string): void {
  const seen = new Uint8Array(topology.face.length);
  for (let path = 0; path < pathFace.length; path++) {
    for (let i = pathStart[path]; pathFace[path] !== NONE && i < pathStart[path + 1]; i++) {
      if (seen[halves[i]]++ === 0) continue;
      const at = 2 * topology.arcStart[halves[i] >> 1];
      throw new Failure(
        "input",
        `${file} has polygons on top of each other (at ${topology.xy[at]}, ${topology.xy[at + 1]}), so small ones cannot be merged.\nAdd --repair.`,
      );
    }
  }
}
