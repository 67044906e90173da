import { OPTIONS } from "../options.js";

export const OVERLAY_OPTIONS = { output: OPTIONS.output };
export const BUFFER_OPTIONS = { output: OPTIONS.output };
