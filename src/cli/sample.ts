import type { Command } from "./command.js";

export const sample: Command = () => Promise.reject(new Error("not built yet"));
