import type { LayerWriter } from "../formats/layer-format.js";
import type { Field } from "../geometry/features.js";
import { defaultColour } from "../legend/colours.js";
import type { LayerFigures } from "../report/figures.js";
import { layerWarnings } from "../report/warnings.js";
import { FORMATS, type FormatName } from "./formats.js";
import type { Job } from "./job.js";
import type { LayerStyle } from "./jobs/features.js";
import type { Outputs } from "./outputs.js";
import { figuresOf, recipeOf } from "./steps/account.js";
import { balanceMap } from "./steps/balance.js";
import { drawMap, type Layer } from "./steps/draw.js";
import { writeFeatures } from "./steps/write.js";

/** Where one layer goes. */
export interface Destination {
  outputs: Outputs;
  files: { format: FormatName; name: string }[];
  /** Whether it is one of several scales, and so has the field `parent_id`. */
  nested: boolean;
  /** The limit that the user set, who then needs no warning when it is applied. */
  maxVertices: number | undefined;
}

export function vertexLimit(formats: FormatName[], maxVertices = Number.POSITIVE_INFINITY): number {
  return Math.min(maxVertices, ...formats.map((format) => FORMATS[format].maxVertices));
}

/** Takes one scale from merged pixels to written polygons. */
export async function makeLayer(layer: Layer, destination: Destination, job: Job): Promise<LayerFigures> {
  const { plan } = layer;
  const { workshop, input } = job;
  const drawn = await workshop.stage(`${plan.tolerance > 0 ? "simplify" : "trace"} ${plan.layer}`, () =>
    drawMap(layer, workshop),
  );
  if (plan.preserve === "class" && plan.tolerance > 0) {
    await workshop.stage(`balance ${plan.layer}`, () => balanceMap(layer, drawn, input.ground.pixel.length, workshop));
  }

  const style = styleOf(layer, destination, job);
  const writers: LayerWriter[] = [];
  for (const { name, format } of destination.files) writers.push(await destination.outputs.layerWriter(name, format));
  for (const writer of writers) await writer.begin(style.schema);
  const figures = figuresOf(layer, drawn, await writeFeatures(layer, drawn, style, writers, workshop));
  for (const writer of writers) await writer.end(recipeOf(layer, figures, input));

  job.warnings.push(...layerWarnings(figures, plan.preserve));
  if (figures.split > 0 && plan.vertexLimit !== destination.maxVertices) {
    job.warnings.push(
      `${plan.layer}: polygons of more than ${plan.vertexLimit} vertices are too large for the format. ` +
        `${figures.split} of them ${figures.split === 1 ? "was" : "were"} split along grid lines into parts that share an id.`,
    );
  }
  return figures;
}

function styleOf({ plan, map }: Layer, { files, nested }: Destination, { input, unit }: Job): LayerStyle {
  const { transform } = input;
  const fields: Field[] = [
    { name: "class", type: "integer" },
    { name: "name", type: "text" },
    { name: `area_${unit.name}`, type: "real" },
    { name: "id", type: "integer" },
  ];
  if (nested) fields.push({ name: "parent_id", type: "integer" });
  const shorterSide = Math.min(Math.hypot(transform[1], transform[4]), Math.hypot(transform[2], transform[5]));
  return {
    schema: {
      name: plan.layer,
      geometry: plan.connectivity === 8 ? "MultiPolygon" : "Polygon",
      crs: input.description.transform && input.description.crs,
      fields,
      // Far under the clearance, so that areas survive reprojection as well as topology does.
      precision: shorterSide / 1000,
      classes: map.classes.list.map(({ value, name, colour = defaultColour(value) }) => ({ value, name, colour })),
    },
    formats: files.map((file) => file.format),
    transform,
    values: map.classes.list.map((klass) => klass.value),
    names: map.classes.list.map((klass) => klass.name),
    areaUnit: unit.size,
  };
}
