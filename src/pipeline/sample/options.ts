import { OPTIONS } from "../options.js";

export const SAMPLE_OPTIONS = { output: OPTIONS.output };
