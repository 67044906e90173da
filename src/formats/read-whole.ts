import { joinBatches } from "./join-batches.js";
import type { LayerReader, StoredFeatures } from "./layer-reader.js";
import type { VectorLayer } from "./vector-layer.js";

/** `source` names the layer in the `warnings`. */
export async function readWhole(reader: LayerReader, source: string, warnings: string[]): Promise<VectorLayer> {
  const batches: StoredFeatures[] = [];
  for await (const batch of reader.batches(reader.attributes ? [] : reader.fields)) batches.push(batch);
  const { crs, recipe, warnings: own = [] } = await reader.describe();
  warnings.push(...own, ...changesIn(batches).map((change) => `${source}: ${change}.`));
  return { name: reader.name, crs, recipe, ...joinBatches(reader, batches) };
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
