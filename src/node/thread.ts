// The entry point of a worker thread.
import { pause } from "../model/monitor.js";
import { performTask } from "../study/tasks.js";
import { claim, type Message } from "./claim.js";

let turn: Promise<unknown> = Promise.resolve();

/** A task is claimed only once the one before has been done and sent back. */
export default function run(message: Message): Promise<unknown> {
  const result = turn.then(() => (claim(message) ? performTask(message.task) : undefined));
  turn = result.then(pause, pause);
  return result;
}
