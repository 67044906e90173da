import type { LayerFormat } from "../formats/layer-format.js";

interface OutputFormat {
  /** The first is the one that we give. */
  extensions: string[];
  /** Whether one file takes the layers of all scales. */
  holdsLayers: boolean;
  /** A polygon with more is split. */
  maxVertices: number;
  /** For a format of several files: the names of those that lie beside `path` now, and go when it is replaced. */
  companionsOf?(path: string): string[];
  load(): Promise<LayerFormat>;
}

export const FORMATS = {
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
    load: async () => (await import("../formats/geojson/write.js")).geojson,
  },
} satisfies Record<string, OutputFormat>;

export type FormatName = keyof typeof FORMATS;

/** The other files of an earlier output at `path`. */
export function companionsOf(path: string): string[] {
  return Object.values<OutputFormat>(FORMATS).flatMap((format) => format.companionsOf?.(path) ?? []);
}
