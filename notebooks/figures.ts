// The notebooks' tables, maps and charts. Pictures are drawn as SVG and shown as PNG, which every viewer can show.
import { readFileSync } from "node:fs";
import type { ClassProperties, FeatureCollection, MultiPolygon, Polygon, Position } from "landvec";
import sharp from "sharp";
import { display } from "tslab";

export type Layer = FeatureCollection<Polygon | MultiPolygon, ClassProperties>;
type Feature = Layer["features"][number];
/** West, south, east and north, in metres. */
export type Box = readonly number[];
export type Key = readonly { name: string; colour: string }[];

/** A layer and its look. Without `fill` only its outlines are drawn. */
export interface Drawn {
  layer: Layer;
  fill?: Key | string;
  stroke?: string;
  width?: number;
  labels?: boolean;
}

const WIDTH = 960;
const GAP = 12;
const LINE = 26;
const FONT = 14;

export const readLayer = (path: string): Layer => JSON.parse(readFileSync(path, "utf8"));

export const ringsOf = ({ geometry }: Feature): Position[][] =>
  geometry.type === "Polygon" ? geometry.coordinates : geometry.coordinates.flat();

export const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

export function figure(value: number, decimals = 0, sign = false) {
  // Adding 0 turns a rounded -0 into 0.
  const rounded = Number(value.toFixed(decimals)) + 0;
  return (sign && rounded > 0 ? "+" : "") + rounded.toLocaleString("en", { minimumFractionDigits: decimals });
}

const escaped = (words: string) => words.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

/** The keys of the rows head the columns. Numbers are rounded to whole ones; `figure` gives decimals. */
export function showTable(rows: Record<string, string | number>[]) {
  const row = (tag: string, values: (string | number)[]) => {
    const cells = values.map((value) => (typeof value === "number" ? figure(value) : escaped(value)));
    return `<tr>${cells.map((cell) => `<${tag}>${cell}</${tag}>`).join("")}</tr>\n`;
  };
  const body = rows.map((values) => row("td", Object.values(values))).join("");
  display.html(`<table>\n<thead>${row("th", Object.keys(rows[0]))}</thead>\n<tbody>\n${body}</tbody>\n</table>`);
}

const text = (x: number, y: number, words: string, more = "") =>
  `<text x="${x}" y="${y}" ${more}>${escaped(words)}</text>`;

const rect = (x: number, y: number, width: number, height: number, more: string) =>
  `<rect x="${x}" y="${y}" width="${width}" height="${height}" ${more}/>`;

async function show(parts: string[], height: number, key: Key) {
  let x = 1;
  const entries = key.map(({ name, colour }) => {
    const entry = rect(x, height + 8, 14, 14, `fill="${colour}" stroke="#888"`) + text(x + 20, height + 20, name);
    x += 40 + 0.55 * FONT * name.length;
    return entry;
  });
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height + (key.length ? 30 : 0)}"
    font-family="sans-serif" font-size="${FONT}">${parts.join("")}${entries.join("")}</svg>`;
  const picture = sharp(Buffer.from(svg)).flatten({ background: "#fff" });
  // A small palette keeps the notebooks light.
  display.png(await picture.png({ colours: 128, dither: 0, effort: 4 }).toBuffer());
}

function boxOf(points: Position[]) {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points) {
    box[0] = Math.min(box[0], x);
    box[1] = Math.min(box[1], y);
    box[2] = Math.max(box[2], x);
    box[3] = Math.max(box[3], y);
  }
  return box;
}

function layerSvg({ layer, fill, stroke, width = 0.7, labels }: Drawn, [west, south, east, north]: Box, zoom: number) {
  const place = ([x, y]: Position) => [((x - west) * zoom).toFixed(1), ((north - y) * zoom).toFixed(1)].map(Number);
  const inView = (ring: Position[]) => {
    const box = boxOf(ring);
    return box[0] < east && box[1] < north && box[2] > west && box[3] > south;
  };
  // One path for each colour, since neighbours that are drawn apart show a seam.
  const paths = new Map<string, string>();
  const names: string[] = [];
  for (const feature of layer.features) {
    const { name } = feature.properties;
    const colour = typeof fill === "object" ? fill.find((entry) => entry.name === name)?.colour : fill;
    const rings = ringsOf(feature).filter(inView);
    const path = rings.map((ring) => `M${ring.map(place).join(" ")}Z`).join("");
    paths.set(colour ?? "none", (paths.get(colour ?? "none") ?? "") + path);
    if (labels && rings.length) {
      const box = boxOf(rings[0]);
      const [x, y] = place([(box[0] + box[2]) / 2, (box[1] + box[3]) / 2]);
      names.push(text(x, y, name, 'text-anchor="middle" font-weight="bold" stroke="#fff" stroke-width="4"'));
      names.push(text(x, y, name, 'text-anchor="middle" font-weight="bold"'));
    }
  }
  const outline = stroke ? `stroke="${stroke}" stroke-width="${width}"` : 'shape-rendering="crispEdges"';
  const shapes = [...paths].map(([colour, d]) => `<path d="${d}" fill="${colour}" fill-rule="evenodd" ${outline}/>`);
  return `<g stroke-linejoin="round">${shapes.join("")}${names.join("")}</g>`;
}

function scaleBar(metres: number, zoom: number, bottom: number) {
  const power = 10 ** Math.floor(Math.log10(metres / 4));
  const length = power * ([5, 2].find((step) => step * power <= metres / 4) ?? 1);
  const label = length < 1000 ? `${length} m` : `${length / 1000} km`;
  return (
    rect(4, bottom - 26, length * zoom + 22 + 10 * label.length, 22, 'fill="#fff"') +
    rect(10, bottom - 17, length * zoom, 4, 'fill="#000"') +
    text(16 + length * zoom, bottom - 10, label)
  );
}

/** Draws the same box once for each panel, under the panel's title. `mark` outlines a smaller box. */
export function showMaps(
  panels: Record<string, Drawn[]>,
  { box, key = [], columns, mark }: { box: Box; key?: Key; columns?: number; mark?: Box },
) {
  const entries = Object.entries(panels);
  const across = columns ?? entries.length;
  const width = Math.floor((WIDTH - GAP * (across - 1)) / across);
  const zoom = width / (box[2] - box[0]);
  const height = Math.round((box[3] - box[1]) * zoom);
  const outline = ([west, south, east, north]: Box, line: number) => {
    const look = `fill="none" stroke="#000" stroke-width="${line}"`;
    return rect((west - box[0]) * zoom, (box[3] - north) * zoom, (east - west) * zoom, (north - south) * zoom, look);
  };
  const parts = entries.map(([title, layers], index) => {
    const x = (index % across) * (width + GAP);
    const y = Math.floor(index / across) * (height + LINE) + LINE;
    return `${text(x, y - 7, title, 'font-weight="bold"')}<svg x="${x}" y="${y}" width="${width}" height="${height}">
      ${layers.map((drawn) => layerSvg(drawn, box, zoom)).join("")}${mark ? outline(mark, 3) : ""}
      ${index === 0 ? scaleBar(box[2] - box[0], zoom, height) : ""}${outline(box, 1)}</svg>`;
  });
  return show(parts, Math.ceil(entries.length / across) * (height + LINE), key);
}

/** A group of bars for each name, with one bar for each entry of the key. */
export function showBars(title: string, groups: Record<string, number[]>, key: Key, decimals = 0) {
  const [left, right, bar] = [190, WIDTH - 70, 16];
  const values = Object.values(groups).flat();
  const [low, high] = [Math.min(0, ...values), Math.max(0, ...values)];
  const at = (value: number) => Math.round(left + ((value - low) / (high - low)) * (right - left));
  const parts = [text(0, 19, title, 'font-weight="bold"')];
  let y = LINE + GAP;
  for (const [name, bars] of Object.entries(groups)) {
    parts.push(rect(0, y - 4, WIDTH, bars.length * bar + 7, 'fill="#f3f3f3"'));
    parts.push(text(6, y + (bars.length * bar) / 2 + 5, name));
    bars.forEach((exact, index) => {
      const value = Number(exact.toFixed(decimals));
      const [from, to] = [at(Math.min(0, value)), at(Math.max(0, value))];
      const label = figure(value, decimals, low < 0);
      parts.push(rect(from, y, Math.max(2, to - from), bar - 1, `fill="${key[index].colour}"`));
      parts.push(
        text(
          value < 0 ? from - 5 : to + 5,
          y + 12,
          label,
          `font-size="12" text-anchor="${value < 0 ? "end" : "start"}"`,
        ),
      );
      y += bar;
    });
    y += GAP;
  }
  parts.push(rect(at(0), LINE + 6, 1, y - LINE - GAP, 'fill="#444"'));
  return show(parts, y, key);
}
