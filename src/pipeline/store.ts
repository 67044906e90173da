import { rmSync } from "node:fs";
import { join } from "node:path";
import type { Kept, Spill } from "./kept.js";
import type { Scratch } from "./scratch.js";

/** Accounts for what jobs keep between steps, and sends it to disk once memory's share is used. */
export interface Store {
  /** For the next job's input. */
  spill(): Spill;
  hold<T>(kept: Kept<T>): Kept<T>;
  release(kept: Kept<unknown>): void;
}

export function createStore(scratch: Scratch, memoryBytes: number): Store {
  let held = 0;
  let jobs = 0;
  return {
    spill: () => (held < memoryBytes ? undefined : join(scratch.folder(), String(jobs++))),
    hold(kept) {
      if ("bytes" in kept) held += kept.bytes;
      return kept;
    },
    release(kept) {
      if ("bytes" in kept) held -= kept.bytes;
      else rmSync(kept.file, { force: true });
    },
  };
}
