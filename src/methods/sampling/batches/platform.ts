import type { Task } from "./task.js";

/** A task that has been handed out. */
export interface Offer {
  readonly result: Promise<unknown>;
  /** Takes the task back unless a worker has begun it, and says whether it did. The result then means nothing. */
  withdraw(): boolean;
}

/** Somewhere else that tasks can run. */
export interface Pool {
  /** How many tasks to keep handed out, so that no worker waits. */
  readonly depth: number;
  run(task: Task): Promise<unknown>;
  /** Where there is this, the calling thread works too, on the tasks that it can take back. */
  offer?(task: Task): Offer;
  /** Stops the workers. Tasks that have not finished may never settle. */
  close(): Promise<void>;
}

/** What the host offers. Each entry point fills in what it can; with nothing, everything runs on the calling thread. */
export interface Platform {
  cores?: number;
  /** Whether the calling thread is one of the workers. A page's is not, since it must stay free to draw. */
  callerWorks?: boolean;
  openThreads?: (count: number) => Promise<Pool>;
  openQueue?: (url: string) => Promise<Pool>;
}

export const platform: Platform = {};
