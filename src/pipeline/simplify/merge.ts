import { mergeFaces, withoutAbsorbed } from "../../aggregate/polygons.js";
import { mergeRules } from "../../aggregate/rules.js";
import { Failure } from "../../failure.js";
import { joinCompositions, pureComposition } from "../../geometry/composition.js";
import type { Column } from "../../geometry/features.js";
import { pick, sumByKey } from "../../geometry/lists.js";
import type { ClassChange } from "../../report/simplified.js";
import { inPlane, type Plane } from "../../simplify/plane.js";
import { draftVectors } from "../../simplify/vector.js";
import { dissolve } from "../../topology/dissolve.js";
import type { Network } from "../../topology/network.js";
import { arcCount, NONE, type Topology } from "../../topology/topology.js";
import { classesOf } from "./classes.js";
import type { InputLayer } from "./input-layer.js";
import { measureSource, type Origins } from "./labels.js";

export interface MergedLayer {
  layer: InputLayer;
  changes: ClassChange[];
  origins: Origins;
  absorbed: number;
  /** Polygons still under the min area, having no neighbour. */
  unmerged: number;
}

/** Merges a layer's polygons that are under `minArea`. What remains of a feature keeps its attributes. */
export function mergeLayer(layer: InputLayer, plane: Plane, field: string, minArea: number): MergedLayer {
  const { values, klass } = classesOf(layer, field);
  const { layers, network, area } = draftVectors([layer.features], plane, {
    methods: ["grid-gen"],
    tolerance: 0,
    preserve: "none",
  });
  refuseStacked(network, layer.file);
  const rules = mergeRules({
    minArea: values.map(() => minArea),
    protect: values.map(() => false),
    fillArea: 0,
    similar: [],
    neverMerge: [],
  });
  const { owner, gain } = mergeFaces(
    network.topology,
    { klass, area, length: lengthsOf(network.topology, plane) },
    rules,
  );
  const { grown, grownPart } = dissolve(network.topology, owner);
  const { polygons, kept } = withoutAbsorbed(layers[0], owner, grown, grownPart);

  const merged = new Float64Array(owner.length);
  owner.forEach((into, face) => {
    merged[into] += area[face];
  });
  // The parts that own themselves are those of the merged layer, in order.
  const owners = owner.filter((into, face) => into === face);
  const partOf = new Int32Array(owner.length);
  for (const [part, face] of owners.entries()) partOf[face] = part;
  const composition = joinCompositions([pureComposition(klass, area)], pick(partOf, owner), pick(klass, owners));
  const total = sumByKey(klass, area, values.length);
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
    changes: values.map((value, index) => ({ value, area: total[index], change: gain[index] })),
    origins: { measure: measureSource(layers[0], klass, plane), classCount: values.length, composition },
    absorbed: owner.length - owners.length,
    unmerged: owner.filter((into, face) => into === face && klass[face] >= 0 && merged[face] < rules.minArea[1]).length,
  };
}

function lengthsOf(arcs: Topology, plane: Plane): Float64Array {
  const { arcStart } = arcs;
  const xy = inPlane(plane, arcs.xy);
  const [a, b, d] = plane.patch.metric;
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
