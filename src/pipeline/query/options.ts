import { OPTIONS } from "../options.js";

export const QUERY_OPTIONS = { output: OPTIONS.output };
