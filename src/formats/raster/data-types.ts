import type { Raster } from "../../raster/raster.js";
import { unsupported } from "../geotiff/refusals.js";

/** GDAL's names for the types that cannot hold every class code. */
const NARROW = new Map(
  Object.entries({
    Byte: Uint8Array,
    UInt8: Uint8Array,
    Int8: Int8Array,
    UInt16: Uint16Array,
    Int16: Int16Array,
    UInt32: Uint32Array,
    Int32: Int32Array,
    Float32: Float32Array,
  }),
);

/** GDAL rounds and clamps a file's values to the type of the VRT that it is in. A value that would change is refused. */
export function heldTo(raster: Raster, file: string, { name, dataType }: { name: string; dataType: string }): Raster {
  const Values = NARROW.get(dataType);
  if (!Values) return raster;
  const cell = new Values(1);
  const verify = (value: number): void => {
    cell[0] = value;
    if (cell[0] === value || value === raster.nodata || Number.isNaN(value)) return;
    const feature = `a conversion to ${dataType} that changes the value ${value} of ${file}`;
    throw unsupported(name, feature, "Give its band a wider dataType, or name its files instead.");
  };
  return {
    ...raster,
    async read(window) {
      const content = await raster.read(window);
      if ("fill" in content) verify(content.fill);
      else if (content.samples.constructor !== Values) {
        for (let i = 0; i < content.samples.length; i++) if (content.mask?.[i] !== 0) verify(content.samples[i]);
      }
      return content;
    },
  };
}
