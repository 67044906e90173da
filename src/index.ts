import { avoidV8Fault } from "./pipeline/v8-fault.js";

export * from "./core/index.js";
export * from "./library/commands.js";
export type * from "./library/options.js";
export * from "./library/services.js";
export type * from "./library/summaries.js";

avoidV8Fault();
