import { ACCURACY_OPTIONS } from "../pipeline/accuracy/options.js";
import { CHAIN_OPTIONS, DEMO_OPTIONS, INIT_OPTIONS } from "../pipeline/chain/options.js";
import { CLASSIFY_OPTIONS } from "../pipeline/classify/options.js";
import { optionsOf } from "../pipeline/command-options.js";
import type { OptionTable } from "../pipeline/option-kinds.js";
import { BUFFER_OPTIONS, OVERLAY_OPTIONS } from "../pipeline/overlay/options.js";
import { QUERY_OPTIONS } from "../pipeline/query/options.js";
import { WORKER_OPTIONS } from "../pipeline/queue/options.js";
import { SAMPLE_OPTIONS } from "../pipeline/sample/options.js";
import { VIEW_OPTIONS } from "../viewer/options.js";
import type { Command } from "./command.js";

export interface Entry {
  argument?: [name: string, help: string];
  help: string;
  examples: string[];
  options: OptionTable;
  /** A command's code is loaded only when it runs, so that help is quick. */
  load(): Promise<Command>;
}

export const COMMANDS: Record<string, Entry> = {
  run: {
    argument: [
      "<raster...>",
      "a GeoTIFF, ASCII grid, VRT or URL of class codes (several on one grid are one map), or a pipeline file",
    ],
    help: "make a generalised map and its area report from a classified raster, or run a pipeline file",
    examples: ["run map.tif -o out --scale 60k,120k", "run map.tif -o out --min-area 6.25ha --legend classes.csv"],
    options: { ...optionsOf("run"), ...CHAIN_OPTIONS },
    load: async () => (await import("./run.js")).run,
  },
  demo: {
    help: "copy the synthetic sample and the recipes to a folder, and map the sample there",
    examples: ["demo", "demo -o trial"],
    options: DEMO_OPTIONS,
    load: async () => (await import("./demo.js")).demo,
  },
  init: {
    argument: ["<raster...>", "a class raster, the files of a mosaic, or rasters with dates in their names"],
    help: "write a commented pipeline file to start from",
    examples: ["init data/sample.tif", "init data/sample-20*.tif -o series.yaml"],
    options: INIT_OPTIONS,
    load: async () => (await import("./init.js")).init,
  },
  change: {
    argument: ["<raster...>", "a class raster for each date, or one with a band for each"],
    help: "find what changed between two or more dates: transition tables, and polygons of the change",
    examples: [
      "change map_1985.tif map_2020.tif -o out --from forest --to pasture",
      "change series.tif -o out --bands 1,16,38 --dates 1985,2000,2022 --tables-only",
    ],
    options: optionsOf("change"),
    load: async () => (await import("./change.js")).change,
  },
  classify: {
    argument: ["<image...>", "a GeoTIFF of several bands, or a file for each band"],
    help: "make a class raster from a satellite image",
    examples: [
      "classify scene.tif -o classes.tif --training polygons.gpkg --field class --smooth",
      "classify B2.tif B3.tif B4.tif B5.tif -o clusters.tif --classes 8",
      'classify scene.tif -o forest.tif --rules "forest: nd(b4, b3) > 0.6; other: else"',
    ],
    options: CLASSIFY_OPTIONS,
    load: async () => (await import("./classify.js")).classify,
  },
  sample: {
    argument: ["<raster...>", "a class raster; several on one grid are one map"],
    help: "draw stratified random points, to be labelled for an accuracy assessment",
    examples: ["sample classes.tif -o points.gpkg --size 500", "sample classes.tif -o points.csv --per-class 50"],
    options: SAMPLE_OPTIONS,
    load: async () => (await import("./sample.js")).sample,
  },
  accuracy: {
    argument: ["<raster...>", "a class raster; several on one grid are one map"],
    help: "compare a class raster with reference data: accuracy, and areas with their 95% intervals",
    examples: [
      "accuracy classes.tif --reference points.csv --field reference -o accuracy",
      "accuracy classes.tif --reference official.tif --exclude training.gpkg",
    ],
    options: ACCURACY_OPTIONS,
    load: async () => (await import("./accuracy.js")).accuracy,
  },
  vectorize: {
    argument: ["<raster...>", "a GeoTIFF, ASCII grid, VRT or URL of class codes; several on one grid are one map"],
    help: "write a classified raster's exact pixel polygons",
    examples: ["vectorize map.tif -o pixels.gpkg"],
    options: optionsOf("vectorize"),
    load: async () => (await import("./vectorize.js")).vectorize,
  },
  simplify: {
    argument: ["<vector...>", "files of polygons, lines or points, which are simplified as one map"],
    help: "simplify a vector map and keep its topology",
    examples: [
      "simplify borders.shp rivers.shp -o simple.gpkg --scale 250k --points towns.shp",
      "simplify borders.geojson -o small.geojson --keep 10% --method visvalingam",
    ],
    options: optionsOf("simplify"),
    load: async () => (await import("./simplify.js")).simplify,
  },
  contours: {
    argument: ["<raster...>", "a raster of continuous values, such as NDVI, canopy cover or elevation"],
    help: "draw a continuous raster's isolines, or the bands between them",
    examples: [
      "contours dem.tif -o lines.gpkg --interval 20",
      "contours ndvi.tif -o bands.gpkg --levels 0.2,0.4,0.6 --filled",
    ],
    options: optionsOf("contours"),
    load: async () => (await import("./contours.js")).contours,
  },
  map: {
    argument: ["<dir>", "the folder that run or change wrote"],
    help: "draw a map sheet at true scale, or an atlas of them, as PDF, SVG or PNG",
    examples: [
      "map out -o atlas.pdf --paper a3 --zones municipalities.shp",
      'map out -o wall.pdf --paper a0 --fit --title "Land cover 2020"',
      "map out -o detail.png --center -63.2,-9.1 --scale 60k",
    ],
    options: optionsOf("map", {
      output: "the file to write: .pdf, .svg or .png",
      scale: "the sheet's scale, such as 100k or 1:100000 (default: the finest layer's)",
      layer: "the layer to draw (default: the one made for the nearest scale)",
      dates: "the two dates of a change folder's interval, such as 1985,2020 (default: first to last)",
      zones: "polygons to outline and name, or none (default: those that the folder was made with)",
    }),
    load: async () => (await import("./map.js")).map,
  },
  view: {
    argument: ["<dir|vector...>", "the folder that run or change wrote, or a vector file; several are compared"],
    help: "explore a map in the browser, beside the pixels that it was made from",
    examples: ["view out", "view out-2010 out-2020 --port 9000", "view borders.shp --field region"],
    options: VIEW_OPTIONS,
    load: async () => (await import("./view.js")).view,
  },
  query: {
    argument: ["<vector...>", "the layer to select from"],
    help: "select features by their relation to another layer, by distance, box, class or area",
    examples: [
      "query out/landcover.gpkg --with reserve.shp --buffer 500m --only clearing -o near.gpkg",
      "query out/landcover.gpkg --with towns.geojson --relation contains -o around.gpkg",
    ],
    options: QUERY_OPTIONS,
    load: async () => (await import("./query.js")).query,
  },
  overlay: {
    argument: ["<vector...>", "two layers, in any CRSs; the result is in the first's"],
    help: "cut one layer by another: intersection, union or difference",
    examples: ["overlay out/landcover.gpkg reserves.shp --op intersection -o inside.gpkg"],
    options: OVERLAY_OPTIONS,
    load: async () => (await import("./overlay.js")).overlay,
  },
  buffer: {
    argument: ["<vector...>", "a layer of points, lines or polygons"],
    help: "draw the land within a distance of each feature",
    examples: ["buffer rivers.shp --distance 500m --dissolve -o banks.gpkg"],
    options: BUFFER_OPTIONS,
    load: async () => (await import("./buffer.js")).buffer,
  },
  worker: {
    help: "do the tiles of runs that were started with --queue, until stopped",
    examples: ["worker --queue redis://queue-host --store /mnt/shared/store"],
    options: WORKER_OPTIONS,
    load: async () => (await import("./worker.js")).worker,
  },
  info: {
    argument: ["<file...>", "a raster, the files of a mosaic, or a vector map"],
    help: "show what landvec understands of a file: its grid, CRS, classes and areas",
    examples: ["info map.tif", "info map.tif --legend mapbiomas --json", "info out/landcover.gpkg"],
    options: optionsOf("info"),
    load: async () => (await import("./info.js")).info,
  },
  check: {
    argument: ["[vector...]", "a map of polygons or lines, in one file or several"],
    help: "verify that a map is clean, and true to the raster or the vectors that it was made from",
    examples: [
      "check out/landcover.gpkg --against map.tif --aggregated out/landcover_60k.tif",
      "check simple.gpkg --against borders.shp rivers.shp --points towns.shp",
    ],
    options: optionsOf("check"),
    load: async () => (await import("./check.js")).check,
  },
};
