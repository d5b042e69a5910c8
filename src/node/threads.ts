import { pathToFileURL } from "node:url";
import { Tinypool } from "tinypool";
import type { Offer, Pool } from "../methods/sampling/batches/platform.js";
import type { Task } from "../methods/sampling/batches/task.js";
import { claim, messageOf } from "./claim.js";

/** The tasks that wait at one thread. Some will have been taken back, and no more come while the calling thread works. */
const BACKLOG = 8;

export function openThreads(script: string, count: number): Pool {
  // The parent's flags, such as --eval, must not reach a thread.
  const pool = new Tinypool({
    filename: pathToFileURL(script).href,
    minThreads: count,
    maxThreads: count,
    concurrentTasksPerWorker: BACKLOG,
    execArgv: [],
  });
  const offer = (task: Task): Offer => {
    const message = messageOf(task);
    return { result: pool.run(message), withdraw: () => claim(message) };
  };
  return { depth: 3 * (count + 1), offer, run: (task) => offer(task).result, close: () => pool.destroy() };
}
