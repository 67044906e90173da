import type { Measured } from "./areas.js";
import { evenAxis } from "./axis.js";
import { Bands, type Shelf } from "./bands.js";
import { cellsOf } from "./cells.js";
import { type ClassCodes, FaceGraph, NO_DATA } from "./face-graph.js";
import { hashPair, PairTable } from "./pair-table.js";
import { pixelBoundaries, pixelFaces } from "./pixel-faces.js";
import type { Row } from "./pixel-rows.js";
import { compareFaces } from "./same-faces.js";
import { Segments } from "./segments.js";
import { type Lines, Ruler } from "./shift.js";
import type { Boundaries } from "./subdivision.js";

export interface ComparisonPlan {
  /** The layer's faces, coded as the raster's rows will be. */
  faces: FaceGraph;
  codes: ClassCodes;
  /** True if the raster is the one before aggregation, so that only its border with no data must match. */
  outlineOnly: boolean;
  bandVertices: number;
  shelf(): Shelf;
}

export type Comparison = ReturnType<typeof startComparison>;

const BAND_PIXELS = 2 ** 23;

/** Compares a layer with a raster: `add` takes all the layer's boundaries, then `compare` each band of rows. */
export function startComparison(
  measured: Measured,
  { faces, codes, outlineOnly, bandVertices, shelf }: ComparisonPlan,
) {
  const { layer, plane, terms, faults } = measured;
  const { width, height } = plane;
  const pixel = plane.ground.pixel.length;
  const { tolerance } = terms;
  // Far enough to say by how much a boundary is over the tolerance.
  const reach = 1.5 * (tolerance ?? 0) + 2 * pixel;
  const rowHeights = [0, 0.5, 1].flatMap((x) => [0, 0.5, 1].map((y) => plane.metricAt(x * width, y * height)[2]));
  const margin = Math.min(Math.ceil(reach / Math.min(...rowHeights)) + 1, height + 1);
  const evenly = Math.min((height * bandVertices) / (layer.vertices + 1), BAND_PIXELS / width);
  const bandRows = Math.ceil(Math.max(evenly, 2 * margin));
  const axis = evenAxis(0, height, bandRows);
  const edges = new Bands(axis, shelf(), margin);
  // Half a row, so that a junction that rounding has moved still falls in the band of its row.
  const junctions = new Bands(axis, shelf(), 0.5);
  const ruler = new Ruler(plane, reach);
  const pixelGraph = new FaceGraph();
  const pixelAreas = terms.preserve === "polygon" && !outlineOnly ? [] : undefined;
  const findFaces = pixelFaces(pixelGraph, width, plane.whole, pixelAreas);
  const featureOf = (label: number) => layer.partFeature[label] ?? -1;
  const stayed = plane.resolution / Math.min(...rowHeights, plane.whole.metric[0]);
  const strayed = new PairTable();

  function add(band: Boundaries): void {
    faces.reserve();
    const { xy, sides, count } = band.edges;
    plane.fromLayer(band.edges);
    for (let i = 0, at = 0; i < count; i++, at += 4) {
      const left = sides[2 * i];
      const right = sides[2 * i + 1];
      if (outlineOnly && faces.code.items[left] === faces.code.items[right]) continue;
      for (let end = at; end < at + 4; end += 2) {
        faces.extendBox(left, xy[end], xy[end + 1]);
        faces.extendBox(right, xy[end], xy[end + 1]);
        if (xy[end] > -stayed && xy[end] < width + stayed && xy[end + 1] > -stayed && xy[end + 1] < height + stayed) {
          continue;
        }
        const place = Number.isFinite(xy[end] + xy[end + 1]) ? plane.toLayer(xy[end], xy[end + 1]) : undefined;
        faults.addOnce("frame", "a polygon reaches beyond the raster", place, featureOf(Math.min(left, right)));
      }
      if (Number.isFinite(xy[at] + xy[at + 1] + xy[at + 2] + xy[at + 3])) {
        edges.add(xy[at], xy[at + 1], xy[at + 2], xy[at + 3], left, right);
      }
    }
    if (outlineOnly) return;
    plane.fromLayer(band.junctions);
    junctions.addAll(band.junctions);
  }

  /** `rowAt` gives any row within the margin of the band, and no data beyond the raster. */
  function compare(band: number, rowAt: (y: number) => Row): void {
    const top = band * bandRows;
    const bottom = band + 1 === axis.count ? height + 1 : top + bandRows;
    const rows = (from: number, to: number) => Array.from({ length: to - from }, (_, i) => rowAt(from + i));
    const pixelJunctions = findFaces(rows(top, bottom), top);
    if (!outlineOnly) compareJunctions(junctions.take(band), pixelJunctions, top, bottom);

    const first = Math.max(top - margin, -1);
    const last = Math.min(bottom + margin, height + 1);
    const drawn = edges.take(band);
    const pixels = pixelBoundaries(rows(first, last), first, width);
    const side = Math.max(
      4,
      Math.ceil((tolerance ?? 0) / pixel),
      Math.sqrt((width * (last - first)) / (pixels.count + 1)),
    );
    const grid = [evenAxis(0, width, side), evenAxis(first, last, side)] as const;
    for (const [from, to] of tolerance === undefined
      ? [[pixels, drawn]]
      : [
          [drawn, pixels],
          [pixels, drawn],
        ]) {
      const own = new Segments(from.count);
      for (let i = 0; i < from.count; i++) {
        own.addClipped(from.xy, i, axis.bounds[band], axis.bounds[band + 1], from.sides[2 * i], from.sides[2 * i + 1]);
      }
      const source = linesOf(own, from === drawn);
      const target = linesOf(to, to === drawn);
      const cells = cellsOf(to, ...grid, { low: first, high: last, margin: 0 });
      for (let i = 0; i < own.count; i++) {
        const onFrame = from === pixels && liesOnFrame(own.xy, i);
        const onOutline = source.pairs[2 * i] === NO_DATA;
        // Holes that were filled are in the source raster, but rightly not in the layer.
        const mayVanish = from === pixels && outlineOnly && terms.fillNodata;
        const limit = onFrame || (onOutline && terms.keepOutline) ? 0 : tolerance;
        if (limit === undefined || (mayVanish && !onFrame)) continue;
        const stray = ruler.measure(source, i, target, cells, limit);
        if (!stray) continue;
        const [left, right] = from === drawn ? own.sides.subarray(2 * i, 2 * i + 2) : [-1, -1];
        // One boundary is one fault; the raster's are told apart by place.
        const where = (Math.floor(stray.y / 32) + 2) * (width + 64) + Math.floor(stray.x / 32);
        const classes = source.pairs[2 * i] * codes.values.length + source.pairs[2 * i + 1];
        if (!strayed.isNew(from === drawn ? left : -1 - classes, from === drawn ? right : where)) continue;
        const between = `between ${codes.nameOf(source.pairs[2 * i])} and ${codes.nameOf(source.pairs[2 * i + 1])}`;
        const distance =
          stray.distance === Infinity ? `over ${plane.lengthText(reach)}` : plane.lengthText(stray.distance);
        const message = onFrame
          ? `the raster's frame is ${distance} from the layer's boundaries ${between}`
          : from === drawn
            ? `a boundary ${between} is ${distance} from any such pixel boundary`
            : `a pixel boundary ${between} is ${distance} from any such boundary in the layer`;
        faults.add(
          onFrame ? "frame" : "shift",
          message,
          plane.toLayer(stray.x, stray.y),
          featureOf(left),
          featureOf(right),
        );
      }
    }
  }

  function liesOnFrame(xy: Float64Array, i: number): boolean {
    const x = xy[4 * i];
    const y = xy[4 * i + 1];
    return x === xy[4 * i + 2] ? x === 0 || x === width : y === 0 || y === height;
  }

  function linesOf(segments: Segments, labelled: boolean): Lines {
    const { sides, count } = segments;
    const code = faces.code.items;
    const pairs = new Int32Array(2 * count);
    for (let i = 0; i < pairs.length; i += 2) {
      const left = labelled ? code[sides[i]] : sides[i];
      const right = labelled ? code[sides[i + 1]] : sides[i + 1];
      pairs[i] = Math.min(left, right);
      pairs[i + 1] = Math.max(left, right);
    }
    return { segments, pairs };
  }

  /** Junctions never move. Those that both sides have become the marks by which faces are recognised. */
  function compareJunctions(drawn: Segments, pixels: Segments, top: number, bottom: number): void {
    const places = new PairTable(pixels.count >> 1);
    for (let i = 0; i < pixels.count; i++) places.add(pixels.xy[4 * i], pixels.xy[4 * i + 1]);
    const found = new Uint8Array(places.count);
    const reported = new PairTable();
    for (let i = 0; i < drawn.count; i++) {
      const x = drawn.xy[4 * i];
      const y = drawn.xy[4 * i + 1];
      const column = Math.round(x);
      const row = Math.round(y);
      if (!(row >= top && row < bottom)) continue;
      const place = Math.abs(x - column) <= stayed && Math.abs(y - row) <= stayed ? places.find(column, row) : -1;
      const label = drawn.sides[2 * i];
      if (place >= 0) {
        found[place] = 1;
        faces.junctions.items[label] += hashPair(column, row);
      } else if (featureOf(label) >= 0 && reported.isNew(x, y)) {
        faults.add("moved-junction", "the raster has no junction here", plane.toLayer(x, y), featureOf(label));
      }
    }
    for (let i = 0; i < pixels.count; i++) {
      const x = pixels.xy[4 * i];
      const y = pixels.xy[4 * i + 1];
      if (found[places.find(x, y)]) pixelGraph.junctions.items[pixels.sides[2 * i]] += hashPair(x, y);
      else if (reported.isNew(x, y)) faults.add("moved-junction", "the layer lacks a junction", plane.toLayer(x, y));
    }
  }

  return {
    bands: axis.count,
    /** The first row that a band needs, and the row after its last. */
    rowsOf: (band: number) => [band * bandRows - margin, (band + 1) * bandRows + margin + 1],
    add,
    compare,
    compareFaces: () => compareFaces(measured, { drawn: faces, pixels: pixelGraph, pixelAreas, codes, outlineOnly }),
    largestShift: () => ruler.largest,
  };
}
