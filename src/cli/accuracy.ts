import type { Command } from "./command.js";

export const accuracy: Command = () => Promise.reject(new Error("not built yet"));
