import type { Command } from "./command.js";

export const query: Command = () => Promise.reject(new Error("not built yet"));
