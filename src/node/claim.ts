// A task that is offered to a thread goes to whoever claims it first: that thread, or the one that offered it.
import type { Task } from "../methods/sampling/batches/task.js";

/** What a thread is sent. */
export interface Message {
  readonly task: Task;
  /** One number that both threads see. */
  readonly flag: Int32Array;
}

export function messageOf(task: Task): Message {
  return { task, flag: new Int32Array(new SharedArrayBuffer(4)) };
}

/** Whether the task was still free. */
export function claim({ flag }: Message): boolean {
  return Atomics.exchange(flag, 0, 1) === 0;
}
