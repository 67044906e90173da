import { flawOf } from "../../query/flaws.js";
import type { Indexed } from "../../query/indexed.js";
import type { Flaw } from "../../repair/validity.js";
import { counted } from "../../report/columns.js";

/** The invalid polygons among those of a file that bear on the answer. */
export interface Invalid {
  file: string;
  count: number;
  first?: Flaw & { fid: number };
}

/** `fids` are by feature. */
export function noteInvalid(
  invalid: Invalid,
  layer: Indexed,
  fids: Float64Array,
  matters: (feature: number) => boolean,
): void {
  for (let feature = 0; feature < fids.length; feature++) {
    const flaw = matters(feature) ? flawOf(layer, feature) : undefined;
    if (!flaw) continue;
    invalid.count++;
    invalid.first ??= { ...flaw, fid: fids[feature] };
  }
}

export function invalidWarnings({ file, count, first }: Invalid): string[] {
  if (!first) return [];
  const place = first.at.map((value) => Number(value.toPrecision(10))).join(", ");
  return [
    `${file} has ${counted(count, "invalid polygon")}, whose relations and areas may be wrong. In feature ${first.fid}, ` +
      `${first.cause} at ${place}. Mend the file with "landvec simplify --repair" or "ogr2ogr -makevalid".`,
  ];
}
