import { type Monitor, pause } from "../../../model/monitor.js";
import type { Offer, Pool } from "./platform.js";
import type { Task, TaskKind } from "./task.js";
import { sharingWorkers, type Workers } from "./workers.js";

/** The work in one task, in the units of `Simulator.pathCost`: about 25 ms. */
const TASK_WORK = 8e6;
/** While it waits for a result, the calling thread looks up this often, in ms. */
const PATIENCE_MS = 20;

/** How many paths make one task. It depends on the model alone, so that the digits do not depend on the workers. */
export function pathsPerTask(pathCost: number): number {
  const fit = TASK_WORK / pathCost;
  return fit < 1 ? 2 : fit < 32 ? 8 : Math.min(8192, 32 * Math.floor(fit / 32));
}

/** A sequence of tasks whose results are taken in order, until there are no more or `accept` has had enough. */
export interface Plan<T extends Task, Result> {
  readonly kind: TaskKind<T, Result>;
  /** Task number `index`. It must not depend on the results so far, since tasks are handed out ahead. */
  task(index: number): T | undefined;
  /** Returns an estimate of how many more tasks are needed; 0 ends the run. */
  accept(result: Result): number;
  /** The fraction of the whole call that is done. */
  progress(): number;
}

/** A task that is out with a pool, or has been done and waits its turn. */
class Pending<T extends Task, Result> {
  /** Gives the result, or throws the task's error. Left out until either is known. */
  outcome?: () => Result;
  readonly settled: Promise<void>;
  private readonly offer: Offer;
  private isWithdrawn: boolean = false;

  constructor(
    readonly task: T,
    pool: Pool,
  ) {
    this.offer = pool.offer?.(task) ?? { result: pool.run(task), withdraw: () => false };
    const settle = (outcome: () => Result): void => {
      if (!this.isWithdrawn) this.outcome = outcome;
    };
    this.settled = this.offer.result.then(
      (result) => settle(() => result as Result),
      (error) =>
        settle(() => {
          throw error;
        }),
    );
  }

  withdraw(): boolean {
    if (this.isWithdrawn) return false;
    this.isWithdrawn = this.offer.withdraw();
    return this.isWithdrawn;
  }
}

/** Runs plans on this thread, on worker threads or through a queue. */
export class Batches {
  private constructor(
    readonly monitor: Monitor,
    private readonly workers: Workers,
  ) {}

  /** Runs `work` with batches that are closed afterwards, whatever happens. */
  static during<Result>(monitor: Monitor, work: (batches: Batches) => Promise<Result>): Promise<Result> {
    return sharingWorkers(monitor.control, async ({ sharedWorkers }) => {
      await sharedWorkers.warmUp();
      return work(new Batches(monitor, sharedWorkers));
    });
  }

  /**
   * Runs `rest` beside a job that only the calling thread can do. While that lasts, plans leave their tasks to the other
   * workers. Neither outlives the call, even if the other fails.
   */
  async alongside(job: Promise<void>, rest: () => Promise<void>): Promise<void> {
    this.workers.ownJobs++;
    const outcomes = await Promise.allSettled([job.finally(() => this.workers.ownJobs--), rest()]);
    for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;
  }

  private perform<T extends Task, Result>({ kind }: Plan<T, Result>, task: T): Promise<Result> {
    return kind.perform(task, () => this.monitor.tick());
  }

  /** The result of the first of some tasks. Until it comes, this thread does those that no other has begun. */
  private async first<T extends Task, Result>(plan: Plan<T, Result>, tasks: Pending<T, Result>[]): Promise<Result> {
    const [head] = tasks;
    while (!head.outcome) {
      const own = this.workers.ownJobs === 0 && tasks.find((each) => each.withdraw());
      if (own) {
        const result = await this.perform(plan, own.task);
        own.outcome = () => result;
        // Results come in, and tasks go out, only in a turn of the event loop.
        await pause();
      } else {
        let timer: ReturnType<typeof setTimeout> | undefined;
        await Promise.race([head.settled, new Promise((resolve) => (timer = setTimeout(resolve, PATIENCE_MS)))]);
        clearTimeout(timer);
      }
      await this.monitor.tick();
    }
    return head.outcome();
  }

  async run<T extends Task, Result>(plan: Plan<T, Result>): Promise<void> {
    const ahead: Pending<T, Result>[] = [];
    let expectedMs = 0;
    try {
      for (let index = 0, left = Infinity; left > 0; index++) {
        const task = plan.task(index);
        if (!task) return;
        const pool = await this.workers.pool(expectedMs);
        if (pool) {
          while (ahead.length < Math.min(pool.depth, left + 1)) {
            const next = plan.task(index + ahead.length);
            if (!next) break;
            ahead.push(new Pending(next, pool));
          }
          left = plan.accept(await this.first(plan, ahead.slice(0, left)));
          ahead.shift();
        } else {
          const started = performance.now();
          left = plan.accept(await this.perform(plan, task));
          expectedMs = left * (performance.now() - started);
        }
        await this.monitor.tick(plan.progress());
      }
    } finally {
      for (const each of ahead) each.withdraw();
    }
  }
}
