import { Failure } from "../failure.js";
import { didYouMean } from "../legend/spelling.js";
import { joinBatches } from "./join-batches.js";
import type { LayerReader, StoredFeatures } from "./layer-reader.js";
import { openVector } from "./open-vector.js";
import type { VectorLayer } from "./vector-layer.js";

/** Reads a file's layers whole, or just the one named. The warnings say what could not be kept. */
export async function readLayers(
  path: string,
  options: { layer?: string } = {},
): Promise<{ layers: VectorLayer[]; warnings: string[] }> {
  const file = await openVector(path, "all");
  try {
    const layers: VectorLayer[] = [];
    const warnings: string[] = [];
    for (const reader of chooseLayers(path, file.layers, options.layer)) {
      const source = file.layers.length > 1 ? `${path}, layer "${reader.name}"` : path;
      layers.push(await readWhole(reader, source, warnings));
    }
    return { layers, warnings };
  } finally {
    file.close();
  }
}

/** `source` names the layer in the `warnings`. */
export async function readWhole(reader: LayerReader, source: string, warnings: string[]): Promise<VectorLayer> {
  const batches: StoredFeatures[] = [];
  for await (const batch of reader.batches(reader.attributes ? [] : reader.fields)) batches.push(batch);
  const { crs, recipe, warnings: own = [] } = await reader.describe();
  warnings.push(...own, ...changesIn(batches).map((change) => `${source}: ${change}.`));
  return { name: reader.name, crs, recipe, ...joinBatches(reader, batches) };
}

export function chooseLayers(path: string, layers: LayerReader[], wanted?: string, flag = "--layer"): LayerReader[] {
  if (layers.length === 0) throw new Failure("input", `${path} has no layer of features.\nName a vector map.`);
  if (wanted === undefined) return layers;
  const names = layers.map(({ name }) => name);
  const chosen =
    layers[names.indexOf(wanted)] ?? layers.find(({ name }) => name.toLowerCase() === wanted.toLowerCase());
  if (chosen) return [chosen];
  throw new Failure(
    "usage",
    `${path} has no layer "${wanted}".${didYouMean(wanted, names)}\nChoose one with ${flag}: ${names.join(", ")}.`,
  );
}

function changesIn(batches: StoredFeatures[]): string[] {
  const changes: string[] = [];
  if (batches.some(({ hadZ }) => hadZ)) changes.push("Z values are dropped, since landvec works in two dimensions");
  const collections = batches.reduce((sum, batch) => sum + batch.collections, 0);
  if (collections > 0) changes.push(`GeometryCollections are read as multi-part features (${collections} in all)`);
  const first = batches.find(({ unclosed }) => unclosed.length > 0);
  if (first) {
    const count = batches.reduce((sum, batch) => sum + batch.unclosed.length, 0);
    const at = 2 * first.ringStart[first.unclosed[0]];
    const place = `${first.xy[at]}, ${first.xy[at + 1]}`;
    changes.push(`rings that do not end where they start are closed (${count} in all, the first at ${place})`);
  }
  return changes;
}
