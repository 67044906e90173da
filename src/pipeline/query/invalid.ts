import type { Features } from "../../geometry/features.js";
import { flawOf } from "../../query/flaws.js";
import { indexed } from "../../query/indexed.js";
import type { Flaw } from "../../repair/validity.js";
import { counted } from "../../report/columns.js";

/** The invalid polygons among those of a file that bear on the answer. */
export interface Invalid {
  file: string;
  count: number;
  first?: Flaw & { fid: number };
}

/** Judges the `picked` features. `fids` are those of all. */
export function noteInvalid(invalid: Invalid, features: Features, fids: Float64Array, picked: number[]): void {
  const layer = indexed(features, picked);
  picked.forEach((feature, i) => {
    const flaw = flawOf(layer, i);
    if (!flaw) return;
    invalid.count++;
    invalid.first ??= { ...flaw, fid: fids[feature] };
  });
}

export function invalidWarnings({ file, count, first }: Invalid): string[] {
  if (!first) return [];
  const place = first.at.map((value) => Number(value.toPrecision(10))).join(", ");
  return [
    `${file} has ${counted(count, "invalid polygon")}, whose relations and areas may be wrong. In feature ${first.fid}, ` +
      `${first.cause} at ${place}. Mend the file with "landvec simplify --repair" or "ogr2ogr -makevalid".`,
  ];
}
