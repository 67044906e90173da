import type { Command } from "./command.js";

export const view: Command = () => Promise.reject(new Error("not built yet"));
