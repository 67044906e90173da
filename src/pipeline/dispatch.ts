import { setImmediate as nextTurn } from "node:timers/promises";
import type { Executor } from "./executor.js";
import type { JobInput, JobName, JobResult } from "./jobs/jobs.js";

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

export interface Crew {
  inline: Executor;
  workers?: Executor;
  /** Whether this thread does jobs too while it waits for the workers'. */
  helps: boolean;
}

export async function dispatch<Name extends JobName, Item>(
  { job, items, input, spent, slight, take }: Batch<Name, Item>,
  { inline, workers, helps }: Crew,
  onTaken: (done: number) => void,
): Promise<void> {
  const started = new Map<number, Promise<JobResult<Name>>>();
  const underWay = new Set<number>();
  const capacity = workers?.capacity ?? 0;
  let ahead = 0;
  // Results wait in memory for their turn, so jobs may not run far ahead.
  const canStart = (): boolean => {
    while (ahead < items.length && slight?.(items[ahead])) ahead++;
    return ahead < items.length && started.size < 3 * capacity;
  };
  const feedWorkers = (): void => {
    // Towards the end a long queue would leave this thread with nothing to do.
    while (
      workers &&
      canStart() &&
      underWay.size < (helps ? Math.min(capacity, (items.length - ahead + 1) / 2) : capacity)
    ) {
      const index = ahead++;
      const given = input(items[index]);
      const result = workers.run(job, given, spent?.(given));
      const finish = (): boolean => underWay.delete(index);
      // It is awaited in its turn, unless an earlier job fails first.
      result.then(finish, finish);
      underWay.add(index);
      started.set(index, result);
    }
  };

  for (let done = 0; done < items.length; done++) {
    for (feedWorkers(); helps && underWay.has(done) && canStart(); feedWorkers()) {
      const index = ahead++;
      started.set(index, Promise.resolve(await inline.run(job, input(items[index]))));
      await nextTurn();
    }
    ahead = Math.max(ahead, done + 1);
    const result = await (started.get(done) ?? inline.run(job, input(items[done])));
    started.delete(done);
    await take(result, items[done]);
    onTaken(done + 1);
  }
}
