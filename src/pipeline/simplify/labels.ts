// Keeps the labels of a layer whose small polygons were merged true to the layer as it was given.
import { coverPolygons, indexPolygons } from "../../composition/polygons.js";
import {
  type Composition,
  coveredAreas,
  joinCompositions,
  PURITY_FIELD,
  purityPercent,
  type RingMeasure,
} from "../../geometry/composition.js";
import { singletons } from "../../geometry/disjoint-sets.js";
import type { Polygons } from "../../geometry/features.js";
import type { Labels } from "../../simplify/brief.js";
import { leadMargins, mixtureRivals } from "../../simplify/label-margins.js";
import { inPlane, type Plane } from "../../simplify/plane.js";
import type { InputLayer } from "./input-layer.js";

/** A layer as it was before merging, and what each of its parts is now made of. */
export interface Origins {
  measure: RingMeasure;
  classCount: number;
  composition: Composition;
}

/** `klass` is by part of `source`. */
export function measureSource(source: Polygons, klass: Int32Array, plane: Plane): RingMeasure {
  return indexPolygons({ ...source, xy: inPlane(plane, source.xy) }, klass, plane.patch);
}

/** The terms for all faces of a map, of which layer `merged` has the `origins`. */
export function labelsOfMap(
  { measure, classCount, composition }: Origins,
  layers: InputLayer[],
  merged: number,
): Labels {
  const partsIn = (some: InputLayer[]): number =>
    some.reduce((sum, { features }) => sum + features.partStart.length - 1, 0);
  const first = partsIn(layers.slice(0, merged));
  const polygon = singletons(partsIn(layers));
  const label = new Int32Array(polygon.length).fill(-1);
  label.set(composition.label, first);
  const all = joinCompositions([composition], polygon.subarray(first), label);
  return {
    source: measure,
    classCount,
    polygon,
    composition: all,
    mixture: mixtureRivals(all),
    margin: leadMargins(all),
  };
}

/** The merged layer, simplified or not, with each feature's purity in a field of its own. */
export function withPurity(layer: InputLayer, { measure, composition }: Origins, plane: Plane): InputLayer {
  const { features, fields } = layer;
  const parts = coverPolygons({ ...features, xy: inPlane(plane, features.xy) }, composition.label, measure);
  const covered = coveredAreas(parts);
  const { featureStart } = features;
  const sum = (terms: Float64Array, feature: number): number =>
    terms.subarray(featureStart[feature], featureStart[feature + 1]).reduce((a, b) => a + b, 0);
  const purity = new Float64Array(featureStart.length - 1).map((_, at) =>
    purityPercent(sum(parts.own, at), sum(covered, at)),
  );
  const old = fields.findIndex(({ name }) => name.toLowerCase() === PURITY_FIELD);
  const at = old < 0 ? fields.length : old;
  return {
    ...layer,
    fields: fields.toSpliced(at, 1, { name: PURITY_FIELD, type: "real" }),
    features: { ...features, columns: features.columns.toSpliced(at, 1, purity) },
  };
}
