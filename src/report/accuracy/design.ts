import type { AccuracyFigures } from "../../accuracy/figures.js";
import { ACCURACY, DESIGNS } from "../words/accuracy.js";
import type { Voice } from "../words/voice.js";

/** What the figures rest on, and the land that they do not speak for. */
export function designSentences({ design, basis, sample }: AccuracyFigures, voice: Voice): string[] {
  const isOwnCase = basis === "assumed" || basis === "other-strata" || basis === "polygons";
  const sentence = voice.say(DESIGNS[isOwnCase ? basis : design]);
  if (!sample?.unsampled) return [sentence];
  const { sampled, unsampled } = sample;
  const blanks = { area: voice.areaText(unsampled), share: voice.shareText(unsampled, sampled + unsampled) };
  return [sentence, voice.say(ACCURACY.unsampled, blanks)];
}
