// A layer that has lost its CRS, as a Shapefile does with its .prj, is taken as WGS 84 if it is plainly in degrees.
// As metres it would be measured as a speck, and simplified away.
import { boxLooksLikeDegrees } from "../crs/degrees.js";
import { type Box, boxOf } from "../crs/reach.js";
import type { LayerReader } from "./layer-reader.js";

/** `file` names the layer in the warning. */
export function withAssumedDegrees(reader: LayerReader, file: string): LayerReader {
  // landvec's own layers in pixels have this field.
  if (reader.fields.some(({ name }) => name === "area_px")) return reader;
  const corners: number[] = [];
  const measuring: LayerReader["batches"] = async function* (...terms) {
    for await (const batch of reader.batches(...terms)) {
      if (batch.xy.length > 0) corners.push(...boxOf(batch.xy));
      yield batch;
    }
  };
  return {
    ...reader,
    batches: reader.extent ? reader.batches : measuring,
    async describe(hasCrs) {
      const described = await reader.describe(hasCrs);
      if (described.crs || described.recipe || hasCrs) return described;
      const box: Box = reader.extent?.() ?? boxOf(corners);
      if (!boxLooksLikeDegrees(box)) return described;
      const warning = `${file} has no CRS, and coordinates that look like degrees. They are taken as WGS 84.`;
      const crs = await (await import("../crs/epsg.js")).crsFromEpsg(4326);
      return { crs, warnings: [...(described.warnings ?? []), warning] };
    },
  };
}
