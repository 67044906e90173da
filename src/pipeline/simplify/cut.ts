import { Failure } from "../../failure.js";
import { cutAt, isRanked } from "../../simplify/cut.js";
import { FOREVER } from "../../simplify/ladder.js";
import type { Orders } from "../../simplify/vector-brief.js";
import type { Options } from "../options.js";
import { type InputLayer, verticesOf } from "./input-layer.js";
import { metresOf } from "./orders.js";
import type { Made } from "./stages.js";

/** Ranked layers as they are at the tolerance of --cut. */
export function cutMap(layers: InputLayer[], options: Options): Made {
  const tolerance = metresOf(options.cut, "--cut", options) as number;
  const cut = layers.map((layer) => {
    const { features } = layer;
    if (features.m && isRanked(features, FOREVER))
      return { ...layer, features: cutAt(features, features.m, Math.min(tolerance, FOREVER / 2)) };
    if (verticesOf(layer) === 0) return layer;
    throw new Failure(
      "input",
      `${layer.file} has no ranks in its M values, so it cannot be cut.\nWrite a file with "landvec simplify --ranked" first.`,
    );
  });
  const orders: Orders = { methods: [], tolerance, preserve: "none" };
  return { layers: cut, orders, dirt: [], absorbed: 0, unmerged: 0, contacts: 0, classes: [] };
}
