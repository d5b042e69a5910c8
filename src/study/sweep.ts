// A study for every combination of some parameters' values. Neighbouring combinations form chains, along which each
// method starts from what it learnt last. The chains depend on the study alone, so the digits do not depend on the workers.
import { type Pool, platform } from "../methods/sampling/batches/platform.js";
import type { TaskKind } from "../methods/sampling/batches/task.js";
import { WORTH_THREADS_MS } from "../methods/sampling/batches/workers.js";
import { AbortError, InputError } from "../model/errors.js";
import { Monitor } from "../model/monitor.js";
import type { Values } from "../model/parameters/arithmetic.js";
import type { Control } from "../model/problem.js";
import { tabulate } from "../numerics/vector.js";
import { type PreparedModel, prepare, type Question } from "../simulation/prepared.js";
import { analyse } from "./analysis.js";
import type { Memory } from "./methods.js";
import { atValues, type Variant } from "./parameters/variants.js";
import type { Result, Study } from "./study.js";

/** A longer chain has fewer cold starts, and leaves fewer chains to share out. */
const LONGEST_CHAIN = 4;
/** A combination that takes longer than this, in ms, keeps every core busy by itself. */
const LONG_MS = 2000;

/** Every combination, with the last parameter changing fastest. */
export function combinationsOf(sweep: NonNullable<Study["sweep"]>): Values[] {
  return Object.entries(sweep).reduce(
    (combinations: Values[], [name, values]) =>
      combinations.flatMap((combination) => values.map((value) => ({ ...combination, [name]: value }))),
    [{}],
  );
}

interface ChainTask {
  readonly kind: "sweep";
  readonly variants: readonly Variant[];
  /** The study at its nominal values, whose step every variant keeps if it can, so that a seed gives them the same loads. */
  readonly nominal: Question;
}

/** One chain, which can be run a variant at a time. */
class Chain {
  /** For each variant that is done, one result a method. */
  results: Result[][] = [];
  private readonly memories: Memory[] = [];
  private nominal?: PreparedModel;

  constructor(readonly task: ChainTask) {}

  get isDone(): boolean {
    return this.results.length === this.task.variants.length;
  }

  async advance(control: Control): Promise<void> {
    const index = this.results.length;
    const variant = this.task.variants[index];
    const { question, parameters } = variant;
    this.nominal ??= prepare(this.task.nominal);
    const results = await atValues(parameters, () =>
      analyse(variant, prepare(question, { like: this.nominal }), control, this.memories),
    );
    // A thread may have delivered the whole chain meanwhile, with the same digits.
    this.results[index] = results.map((result) => ({ ...result, parameters }));
  }
}

function refuseQueue(): never {
  throw new InputError("kind", {
    problem: "A sweep's chains are for threads.",
    fix: "Queue jobs with randvib itself.",
  });
}

export const SWEEP_TASK: TaskKind<ChainTask, Result[][]> = {
  name: "sweep",
  async perform(task: ChainTask): Promise<Result[][]> {
    const chain = new Chain(task);
    while (!chain.isDone) await chain.advance({ workers: 1 });
    return chain.results;
  },
  validateTask: refuseQueue,
  validateResult: refuseQueue,
};

function chainsOf(variants: readonly Variant[], nominal: Question): Chain[] {
  const count = Math.ceil(variants.length / LONGEST_CHAIN);
  const start = (i: number): number => Math.round((i * variants.length) / count);
  return tabulate(
    count,
    (i) => new Chain({ kind: "sweep", variants: variants.slice(start(i), start(i + 1)), nominal }),
  );
}

/** How many threads to start beside this one, given the time that the first combination took. */
function helpersFor(chains: readonly Chain[], count: number, firstMs: number, { workers, queue }: Control): number {
  const threads = workers ?? ((count - 1) * firstMs > WORTH_THREADS_MS ? (platform.cores ?? 1) : 1);
  if (queue !== undefined || (firstMs > LONG_MS && chains.length < threads)) return 0;
  return Math.max(0, Math.min(threads, chains.length) - 1);
}

/** One result for each combination and method. An `AbortError` holds those that there are. */
export async function runSweep(variants: readonly Variant[], nominal: Question, control: Control): Promise<Result[]> {
  const chains = chainsOf(variants, nominal);
  const monitor = new Monitor("sweep", control);
  const tick = (share: number = 0): Promise<void> =>
    monitor.tick(chains.reduce((done, { results }) => done + results.length, share) / variants.length);
  // An abort is noticed by the method that reports.
  const inner: Control = { ...control, onProgress: ({ fraction }) => void tick(fraction).catch(() => {}) };
  const found = (): Result[] => chains.flatMap(({ results }) => results.flat());

  const untaken = [...chains];
  let pool: Pool | undefined;
  const help = async (threads: Pool): Promise<void> => {
    for (let chain = untaken.pop(); chain; chain = untaken.pop()) {
      const results = await threads.run(chain.task).catch(() => undefined);
      if (!Array.isArray(results)) return;
      chain.results = results;
    }
  };
  // This thread never waits: it ends by racing the others for their chains. One that failed there throws its error here.
  const next = (): Chain | undefined => untaken.shift() ?? chains.find(({ isDone }) => !isDone);
  try {
    const started = performance.now();
    const first = next();
    await first?.advance(inner);
    const helpers = helpersFor(chains, variants.length, performance.now() - started, control);
    if (helpers > 0) pool = await platform.openThreads?.(helpers);
    for (let i = 0; pool && i < helpers; i++) void help(pool);
    const own = pool ? { signal: inner.signal, onProgress: inner.onProgress, workers: 1 } : inner;
    for (let chain = first; chain; chain = next()) {
      for (await tick(); !chain.isDone; await tick()) await chain.advance(own);
    }
    monitor.finish();
    return found();
  } catch (error) {
    throw error instanceof AbortError ? new AbortError(error.cause, found()) : error;
  } finally {
    untaken.length = 0;
    await pool?.close();
  }
}
