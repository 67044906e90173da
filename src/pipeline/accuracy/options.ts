import { OPTIONS } from "../options.js";

export const ACCURACY_OPTIONS = { output: OPTIONS.output };
