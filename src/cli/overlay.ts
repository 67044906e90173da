import type { Command } from "./command.js";

export const overlay: Command = () => Promise.reject(new Error("not built yet"));
