// The options that each command takes, in the order of its help.
import { type OptionTable, reworded } from "./option-kinds.js";
import { OPTIONS, type OptionName } from "./options.js";

const GENERALISING = ["scale", "tolerance", "minArea", "preserve"] as const;
const READING = ["legend", "band", "nodata", "crs", "aoi", "aoiCrs", "aoiLayer", "connectivity"] as const;
const ZONING = ["zones", "zoneField", "zoneLayer", "zoneCrs", "splitByZone"] as const;
const WRITING = [
  "format",
  "postgis",
  "table",
  "only",
  "dissolve",
  "toCrs",
  "maxVertices",
  "threads",
  "tileSize",
  "overwrite",
] as const;
const PRINTING = ["quiet", "json"] as const;

const RUNNING: OptionName[] = [
  "output",
  ...GENERALISING,
  "method",
  "points",
  ...READING,
  ...ZONING,
  "keepOutline",
  "fillNodata",
  "rasterOut",
  "csvDialect",
  "lang",
  "report",
  ...WRITING,
  "queue",
  "store",
  ...PRINTING,
];

export const COMMAND_OPTIONS: Record<
  "run" | "change" | "vectorize" | "simplify" | "contours" | "map" | "info" | "check",
  OptionName[]
> = {
  run: RUNNING,
  change: RUNNING.toSpliced(1, 0, "dates", "bands", "align", "from", "to", "tablesOnly"),
  vectorize: ["output", ...READING, ...WRITING, ...PRINTING],
  simplify: [
    "output",
    ...GENERALISING,
    "keep",
    "method",
    "field",
    "points",
    "spacing",
    "keepOutline",
    "ranked",
    "cut",
    "isolated",
    "repair",
    "snap",
    "sliver",
    "layer",
    "crs",
    ...WRITING.filter((name) => !["maxVertices", "threads", "tileSize"].includes(name)),
    ...PRINTING,
  ],
  contours: [
    "output",
    "interval",
    "base",
    "levels",
    "filled",
    "scale",
    "tolerance",
    "minArea",
    "method",
    "spacing",
    ...READING.filter((name) => !["legend", "connectivity"].includes(name)),
    "format",
    "postgis",
    "table",
    "toCrs",
    "overwrite",
    ...PRINTING,
  ],
  map: [
    "output",
    "scale",
    "fit",
    "paper",
    "orientation",
    "bbox",
    "center",
    "layer",
    "dates",
    "title",
    "subtitle",
    "source",
    ...ZONING,
    "lang",
    "font",
    "dpi",
    "overwrite",
    ...PRINTING,
  ],
  info: [...READING.filter((name) => name !== "connectivity"), "layer", "table", "threads", "json"],
  check: [
    "against",
    "aggregated",
    "points",
    "spacing",
    "ranked",
    "layer",
    "table",
    "field",
    ...GENERALISING,
    ...READING,
    ...PRINTING,
  ],
};

/** `help` is for options that mean something else here than in the other commands. */
export function optionsOf(
  command: keyof typeof COMMAND_OPTIONS,
  help: Partial<Record<OptionName, string>> = {},
): OptionTable {
  return Object.fromEntries(
    COMMAND_OPTIONS[command].map((name) => [name, reworded<unknown>(OPTIONS[name], help[name] ?? OPTIONS[name].help)]),
  );
}
