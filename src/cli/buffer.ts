import type { Command } from "./command.js";

export const buffer: Command = () => Promise.reject(new Error("not built yet"));
