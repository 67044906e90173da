// Reads TopoJSON and PMTiles with their reference readers, into features that are their fields and `parts`.
import { readFileSync } from "node:fs";
import { VectorTile } from "@mapbox/vector-tile";
import { PbfReader } from "pbf";
import { PMTiles, tileIdToZxy } from "pmtiles";
import { feature } from "topojson-client";

export const withParts = ({ properties, geometry: { type, coordinates } }) => ({
  ...properties,
  parts: type === "Polygon" ? [coordinates] : coordinates,
});

/** Rings are turned round, so that shells which were stored clockwise have positive area. */
export function readTopoJson(path) {
  const topology = JSON.parse(readFileSync(path, "utf8"));
  const features = feature(topology, Object.values(topology.objects)[0]).features.map(withParts);
  for (const ring of features.flatMap(({ parts }) => parts.flat())) ring.reverse();
  return { topology, features };
}

export async function readTiles(path) {
  const file = readFileSync(path);
  const source = {
    getKey: () => path,
    getBytes: async (offset, length) => ({ data: new Uint8Array(file.subarray(offset, offset + length)).buffer }),
  };
  const archive = new PMTiles(source);
  const header = await archive.getHeader();
  const entriesOf = async (offset, length) => {
    const entries = await archive.cache.getDirectory(source, offset, length, header);
    const below = (entry) =>
      entry.runLength ? entry : entriesOf(header.leafDirectoryOffset + entry.offset, entry.length);
    return (await Promise.all(entries.map(below))).flat();
  };
  const entries = await entriesOf(header.rootDirectoryOffset, header.rootDirectoryLength);
  return {
    header,
    metadata: await archive.getMetadata(),
    places: entries.flatMap(({ tileId, runLength }) =>
      Array.from({ length: runLength }, (_, i) => tileIdToZxy(tileId + i)),
    ),
    bytesAt: async (place) => new Uint8Array((await archive.getZxy(...place)).data),
  };
}

export const layersIn = (bytes) => new VectorTile(new PbfReader(bytes)).layers;

const doubleArea = (ring) => ring.reduce((sum, [x, y], i) => sum + ring.at(i - 1)[0] * y - x * ring.at(i - 1)[1], 0);

/** In the tile's cells. A ring of positive area starts a polygon, as the specification says. */
export function polygonsIn(layer) {
  return Array.from({ length: layer.length }, (_, i) => {
    const parts = [];
    for (const points of layer.feature(i).loadGeometry()) {
      const ring = points.map(({ x, y }) => [x, y]);
      if (doubleArea(ring) > 0) parts.push([ring]);
      else parts.at(-1).push(ring);
    }
    return { ...layer.feature(i).properties, parts };
  });
}

/** The area of a feature that lies inside its tile, as a share of the tile. */
export function shareOfTile({ parts }, extent) {
  // A ring pressed onto the tile has the clipped area, once its edges are cut at the tile's sides.
  const pressed = (ring) =>
    ring.flatMap((to, i) => {
      const from = ring.at(i - 1);
      const cuts = [0, 1].flatMap((axis) => [0, extent].map((side) => (side - from[axis]) / (to[axis] - from[axis])));
      return [...cuts.filter((t) => t > 0 && t < 1).sort((a, b) => a - b), 1].map((t) =>
        [0, 1].map((axis) => Math.max(0, Math.min(extent, from[axis] + t * (to[axis] - from[axis])))),
      );
    });
  return parts.flat().reduce((sum, ring) => sum + doubleArea(pressed(ring)), 0) / (2 * extent ** 2);
}
