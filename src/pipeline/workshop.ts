import { availableParallelism } from "node:os";
import { Failure } from "../failure.js";
import { type Batch, type Crew, dispatch } from "./dispatch.js";
import { inlineExecutor, threadExecutor } from "./executor.js";
import type { JobName, RasterOpener } from "./jobs/jobs.js";
import type { Scratch } from "./scratch.js";
import { createStore, type Store } from "./store.js";

export interface Progress {
  stage: string;
  done: number;
  total: number;
}

/** How a caller follows and stops a job. */
export interface Observer {
  progress?(progress: Progress): void;
  signal?: AbortSignal;
}

/** What a job may use. None of it changes the result. */
export interface Resources {
  threads?: number;
  /** Bytes of tiles to keep in memory between steps; the rest go to disk. */
  memory?: number;
  /** Threads start only for a job estimated to take more seconds than this on one. */
  threadsFrom?: number;
}

export interface Timing {
  stage: string;
  seconds: number;
  /** Spent by the main thread outside tile jobs, which more threads cannot shorten. */
  serial_seconds: number;
}

/** With more threads than this, the main one has enough to do in feeding the others and writing. */
const MOST_THREADS_TO_HELP = 3;

/** Where a command's steps get their jobs done, with progress and timings. */
export interface Workshop {
  store: Store;
  timings: Timing[];
  /** Starts threads if about this many seconds of work make them worth it. */
  expect(seconds: number): Promise<void>;
  stage<T>(name: string, work: () => Promise<T>): Promise<T>;
  runAll<Name extends JobName, Item>(batch: Batch<Name, Item>): Promise<void>;
  /** Reports progress, and throws if the job has been stopped. */
  advance(done: number, total: number): void;
  threadsUsed(): number;
  close(): Promise<void>;
}

export function openWorkshop(open: RasterOpener, scratch: Scratch, resources: Resources, observer: Observer): Workshop {
  const { threads = availableParallelism(), memory = 160 * 2 ** 20, threadsFrom = 1 } = resources;
  const { signal } = observer;
  const timings: Timing[] = [];
  let inlineTime = 0;
  const inline = inlineExecutor(open, (time) => {
    inlineTime += time;
  });
  const crew: Crew = { inline, helps: threads <= MOST_THREADS_TO_HELP };
  let current = "";

  const interrupted = (): Failure => new Failure("interrupted", "interrupted. Nothing was written.");
  const advance = (done: number, total: number): void => {
    if (signal?.aborted) throw interrupted();
    observer.progress?.({ stage: current, done, total });
  };
  // Ending the workers fails the jobs that are being waited for.
  const stopWorkers = (): void => void crew.workers?.close();
  signal?.addEventListener("abort", stopWorkers);

  return {
    store: createStore(scratch, memory),
    timings,
    advance,
    async expect(seconds) {
      if (threads > 1 && seconds > threadsFrom)
        crew.workers ??= await threadExecutor(crew.helps ? threads - 1 : threads);
    },
    async stage(name, work) {
      current = name;
      advance(0, 1);
      const start = performance.now();
      const loop = performance.eventLoopUtilization();
      inlineTime = 0;
      const result = await work();
      const serial = Math.max(0, performance.eventLoopUtilization(loop).active - inlineTime);
      timings.push({
        stage: name,
        seconds: Math.round(performance.now() - start) / 1000,
        serial_seconds: Math.round(serial) / 1000,
      });
      return result;
    },
    runAll: (batch) =>
      dispatch(batch, crew, (done) => advance(done, batch.items.length)).catch((error: unknown) => {
        throw signal?.aborted ? interrupted() : error;
      }),
    threadsUsed: () => (crew.workers ? threads : 1),
    async close() {
      signal?.removeEventListener("abort", stopWorkers);
      await crew.workers?.close();
    },
  };
}
