import type { Chunk } from "../../formats/layer-format.js";
import { reversedArcs } from "../../geometry/arcs.js";
import type { Features } from "../../geometry/features.js";
import { FORMATS } from "../formats.js";
import type { Target } from "../targets.js";

/** Encodes features that are in the raster's CRS, whose `precision` is given, for one target. Leaves them unchanged. */
export async function encodeFor(
  { format, schema, warp }: Target,
  features: Features,
  precision: number,
): Promise<Chunk> {
  const encode = await (await FORMATS[format].load()).encoder(schema);
  if (!warp) return encode(features);
  const [{ bendTolerance }, { warperOf }] = await Promise.all([
    import("../../crs/curves.js"),
    import("../../crs/warp-features.js"),
  ]);
  const tolerance = bendTolerance(warp.from, precision);
  const warper = await warperOf(warp, () => tolerance);
  if (!FORMATS[format].takesArcs) return encode(warper.features(features));
  const { sheet, arcs } = features;
  return encode({
    ...features,
    sheet: sheet && { ...sheet, ...warper.lines(sheet.xy, sheet.start) },
    arcs: arcs && warper.mirrors ? reversedArcs(arcs) : arcs,
  });
}
