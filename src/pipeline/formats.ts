import type { LayerFormat } from "../formats/layer-format.js";
import { shapefileCompanions } from "../formats/shapefile/companions.js";

interface OutputFormat {
  /** The first is the one that we give. */
  extensions: string[];
  /** Whether one file takes the layers of all scales. */
  holdsLayers: boolean;
  /** Whether `run` writes a file for each scale all the same. */
  filePerScale?: boolean;
  /** Whether features must come with their arcs. */
  takesArcs?: boolean;
  /** For a format whose readers expect one CRS: how it holds `others`, and whether it `reprojects` by itself. */
  crs?: { epsg: number; others: "named" | "unnamed" | "never"; reprojects?: boolean };
  /** A polygon with more is split. */
  maxVertices: number;
  /** For a format of several files: the names of those that lie beside `path` now, and go when it is replaced. */
  companionsOf?(path: string): string[];
  load(): Promise<LayerFormat>;
}

const TABLE = {
  gpkg: {
    extensions: [".gpkg"],
    holdsLayers: true,
    // 400 MB. SQLite takes 1 GB, but writers and readers each hold several copies of a feature.
    maxVertices: 25e6,
    load: async () => (await import("../formats/geopackage/write.js")).geopackage,
  },
  geojson: {
    extensions: [".geojson", ".json"],
    holdsLayers: false,
    // GDAL refuses a feature that takes it more than 200 MB to parse.
    maxVertices: 500e3,
    crs: { epsg: 4326, others: "named", reprojects: true },
    load: async () => (await import("../formats/geojson/write.js")).geojson,
  },
  geojsonl: {
    extensions: [".geojsonl", ".ndjson", ".jsonl"],
    holdsLayers: false,
    maxVertices: 500e3,
    crs: { epsg: 4326, others: "unnamed", reprojects: true },
    load: async () => (await import("../formats/geojson/sequence.js")).geojsonSequence,
  },
  topojson: {
    extensions: [".topojson"],
    holdsLayers: true,
    filePerScale: true,
    takesArcs: true,
    maxVertices: 25e6,
    crs: { epsg: 4326, others: "named" },
    load: async () => (await import("../formats/topojson/write.js")).topojson,
  },
  pmtiles: {
    extensions: [".pmtiles"],
    holdsLayers: true,
    maxVertices: 25e6,
    crs: { epsg: 3857, others: "never" },
    load: async () => (await import("../formats/pmtiles/write.js")).pmtiles,
  },
  shp: {
    extensions: [".shp"],
    holdsLayers: false,
    // 400 MB, so that a file is nearly full before the next begins.
    maxVertices: 25e6,
    companionsOf: shapefileCompanions,
    load: async () => (await import("../formats/shapefile/write.js")).shapefile,
  },
  fgb: {
    extensions: [".fgb"],
    holdsLayers: false,
    maxVertices: 25e6,
    load: async () => (await import("../formats/flatgeobuf/write.js")).flatGeobuf,
  },
  parquet: {
    extensions: [".parquet", ".geoparquet"],
    holdsLayers: false,
    maxVertices: 25e6,
    load: async () => (await import("../formats/parquet/write.js")).geoParquet,
  },
  postgis: {
    extensions: [],
    holdsLayers: true,
    // Clients get a geometry in hexadecimal, and 320 MB of that still fits a JavaScript string.
    maxVertices: 10e6,
    load: async () => (await import("../formats/postgis/rows.js")).postgis,
  },
} satisfies Record<string, OutputFormat>;

export type FormatName = keyof typeof TABLE;

export const FORMATS: Record<FormatName, OutputFormat> = TABLE;

/** The other files of an earlier output at `path`. */
export function companionsOf(path: string): string[] {
  return Object.values(FORMATS).flatMap((format) => format.companionsOf?.(path) ?? []);
}
