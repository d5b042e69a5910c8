import { InputError } from "../../../model/errors.js";
import type { Control } from "../../../model/problem.js";
import { type Pool, platform } from "./platform.js";

/** Threads take about 0.15 s to start, so unless they are asked for they are started only for more work than this, in ms. */
export const WORTH_THREADS_MS: number = 400;

/** The threads or the queue of a call, opened when they are first worth it. */
export class Workers {
  private opening?: Promise<Pool | undefined>;
  /** When the first task came. */
  private started?: number;
  /** How many jobs are under way that only the calling thread can do. */
  ownJobs: number = 0;

  constructor(private readonly control: Control) {}

  /** `expectedMs` is the time that the tasks at hand would still take on one thread. */
  async pool(expectedMs: number): Promise<Pool | undefined> {
    const { workers, queue } = this.control;
    if (queue !== undefined) {
      if (!platform.openQueue)
        throw new InputError("queue", { problem: "A queue needs Node.", fix: "Leave the option out." });
      this.opening ??= platform.openQueue(queue);
    }
    this.started ??= performance.now();
    const isLong = performance.now() - this.started + expectedMs > WORTH_THREADS_MS;
    const count = workers ?? (isLong ? (platform.cores ?? 1) : 1);
    if (count > 1) this.opening ??= platform.openThreads?.(platform.callerWorks ? count - 1 : count);
    return this.opening;
  }

  /** Starts the threads that were asked for, so that they are ready by the first tasks. */
  async warmUp(): Promise<void> {
    const { workers, queue } = this.control;
    if (platform.callerWorks && workers !== undefined && queue === undefined) await this.pool(0);
  }

  async close(): Promise<void> {
    // A pool that failed to open has already thrown its error.
    await (await this.opening?.catch(() => undefined))?.close();
  }
}

interface SharedControl extends Control {
  readonly sharedWorkers: Workers;
}

const isShared = (control: Control): control is SharedControl => "sharedWorkers" in control;

/** Every call that is given the inner `control`, or a copy of it, uses the same threads or queue. They are closed afterwards. */
export async function sharingWorkers<Result>(
  control: Control,
  work: (control: SharedControl) => Promise<Result>,
): Promise<Result> {
  if (isShared(control)) return work(control);
  const sharedWorkers = new Workers(control);
  try {
    return await work({ ...control, sharedWorkers });
  } finally {
    await sharedWorkers.close();
  }
}
