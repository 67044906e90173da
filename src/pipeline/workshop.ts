import { availableParallelism } from "node:os";
import { Failure } from "../failure.js";
import { type Executor, inlineExecutor, threadExecutor } from "./executor.js";
import type { JobInput, JobName, JobResult, RasterOpener } from "./jobs/jobs.js";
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

/** One job of one kind for each item. Results are taken in order, so no sum depends on which finished first. */
export interface Batch<Name extends JobName, Item> {
  job: Name;
  items: Item[];
  input(item: Item): JobInput<Name>;
  /** The part of the input that will not be used again. */
  spent?(input: JobInput<Name>): unknown;
  /** Whether a job is too slight to be worth sending to a thread. */
  slight?(item: Item): boolean;
  take(result: JobResult<Name>, item: Item): void | Promise<void>;
}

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
  let executor: Executor = inline;
  let current = "";

  const interrupted = (): Failure => new Failure("interrupted", "interrupted. Nothing was written.");
  const advance = (done: number, total: number): void => {
    if (signal?.aborted) throw interrupted();
    observer.progress?.({ stage: current, done, total });
  };
  // Ending the workers fails the jobs that are being waited for.
  const stopWorkers = (): void => void executor.close();
  signal?.addEventListener("abort", stopWorkers);

  return {
    store: createStore(scratch, memory),
    timings,
    advance,
    async expect(seconds) {
      if (executor === inline && threads > 1 && seconds > threadsFrom) executor = await threadExecutor(threads);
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
    async runAll({ job, items, input, spent, slight, take }) {
      const sent = new Map<number, Promise<JobResult<typeof job>>>();
      try {
        for (let done = 0, ahead = 0; done < items.length; done++) {
          for (; executor !== inline && ahead < items.length && sent.size < executor.capacity; ahead++) {
            if (slight?.(items[ahead])) continue;
            const given = input(items[ahead]);
            const result = executor.run(job, given, spent?.(given));
            // It is awaited in its turn, unless an earlier job fails first.
            result.catch(() => {});
            sent.set(ahead, result);
          }
          const result = await (sent.get(done) ?? inline.run(job, input(items[done])));
          sent.delete(done);
          await take(result, items[done]);
          advance(done + 1, items.length);
        }
      } catch (error) {
        throw signal?.aborted ? interrupted() : error;
      }
    },
    threadsUsed: () => (executor === inline ? 1 : threads),
    async close() {
      signal?.removeEventListener("abort", stopWorkers);
      await executor.close();
    },
  };
}
