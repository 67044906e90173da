import { Failure } from "../../failure.js";
import { folded } from "../../legend/spelling.js";
import { DELIMITERS, HEADER_WITHIN } from "../csv-table.js";

/** The columns that say where a row's point is. A geometry has both coordinates in one. */
export interface Position {
  kind: "degrees" | "plane" | "geometry";
  x: number;
  y: number;
}

const GEOMETRY = /^(wkt|wktgeom|(the)?geom|geometry|geometria|geo)$/;

/** Folded headings in English, Portuguese and Spanish. */
const HEADINGS: [Position["kind"], x: RegExp, y: RegExp][] = [
  [
    "degrees",
    /^(decimal|gps)?(longitude?|long?|lng)(dd|deg|degrees|graus|grados|wgs84)?$/,
    /^(decimal|gps)?(latitude?|lat)(dd|deg|degrees|graus|grados|wgs84)?$/,
  ],
  [
    "plane",
    /^(point|coord|coordenada|utm)?(x|easting|east|l?este)(coord|coordinate|utm)?m?$|^(utme|eutm)$/,
    /^(point|coord|coordenada|utm)?(y|northing|north|norte)(coord|coordinate|utm)?m?$|^(utmn|nutm)$/,
  ],
  ["plane", /^em?$/, /^nm?$/],
  ["geometry", GEOMETRY, GEOMETRY],
];

export function positionsIn(header: string[]): Position[] {
  const keys = header.map(folded);
  return HEADINGS.flatMap(([kind, ...axes]) => {
    const [x, y] = axes.map((axis) => keys.findIndex((key) => axis.test(key)));
    return x >= 0 && y >= 0 ? { kind, x, y } : [];
  });
}

/** The first line that names coordinates, with the delimiter that parts it into the most columns. */
export function findHeader(path: string, lines: string[]): { start: number; delimiter: string } {
  for (const [start, line] of lines.slice(0, HEADER_WITHIN).entries()) {
    const [delimiter] = DELIMITERS.filter((each) => positionsIn(line.split(each)).length > 0).sort(
      (a, b) => line.split(b).length - line.split(a).length,
    );
    if (delimiter && !/^#\s/.test(line)) return { start, delimiter };
  }
  const first = lines.find((line) => line.trim() !== "");
  if (first === undefined) throw new Failure("input", `${path} is empty.\nWrite or copy it again.`);
  throw new Failure(
    "input",
    `${path} has no header row that names coordinates. It starts with ${JSON.stringify(first.slice(0, 80))}.\n` +
      "Call two columns longitude and latitude, or x and y, or one WKT.",
  );
}
