import type { Command } from "./command.js";

export const classify: Command = () => Promise.reject(new Error("not built yet"));
