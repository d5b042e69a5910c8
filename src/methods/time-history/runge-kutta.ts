// Known loads side by side in the kernel's lanes, each with its steps halved until that changes nothing.
import type { Integrator } from "../../kernel/integrator.js";
import { runScaled, type ScaledPath } from "../../kernel/scaled.js";
import { evenlySpread, tabulate } from "../../numerics/vector.js";
import { inputsOf, systemUnder, type TimedLoad } from "../../simulation/known-loads.js";
import { fewestSubsteps, mostSubsteps } from "../../simulation/substeps.js";
import type { Tick } from "../sampling/batches/task.js";

export interface Integrated {
  readonly path: ScaledPath;
  /** In each of the load's `parts`. */
  readonly substeps: number;
  /** Why the path is no answer. */
  readonly failure?: string;
  /** What the last halving of the step still changed, as a fraction of the history, if that is worth a warning. */
  readonly doubt?: number;
}

/** The relative error allowed along the history. */
const TOLERANCE = 1e-4;
/** A response that is sensitive to its past converges late or never, so less is asked of it once the step is this much shorter. */
const SENSITIVE = { refinement: 8, tolerance: 1e-3 } as const;
const HOPELESS = { refinement: 64, tolerance: 1e-2 } as const;

/** A few histories stand for all. */
export function checked<T>(all: readonly T[]): T[] {
  return evenlySpread(all, 4);
}

/** The root-mean-square difference of two runs, relative to the second, up to any collapse. */
function difference(coarse: ScaledPath, fine: ScaledPath, { steps, tail, parts }: TimedLoad, compared: number): number {
  if (coarse.blewUp || fine.blewUp) return coarse.blewUp && fine.blewUp ? 0 : Infinity;
  const [first, second] = [coarse, fine].map(({ collapseStep }) => Math.ceil(collapseStep / parts) || steps + tail + 1);
  if (Math.abs(first - second) > 1) return Infinity;
  let [error, size] = [0, 0];
  for (const output of checked(tabulate(compared, (i) => i))) {
    const [a, b] = [coarse.histories[output], fine.histories[output]];
    for (let k = 0, end = Math.min(first, second); k < end; k++) {
      error += (a[k] - b[k]) ** 2;
      size += b[k] ** 2;
    }
  }
  return error === 0 ? 0 : Math.sqrt(error / size);
}

/**
 * The histories of the integrator's first `kept` outputs are kept, and the first `compared` of those judge the error. Every
 * choice is made load by load, so a load gives the same digits alone and in any company.
 */
export async function integrate(
  integrator: Integrator,
  loads: readonly TimedLoad[],
  { kept, compared }: { kept: number; compared: number },
  tick: Tick,
): Promise<Integrated[]> {
  const { mechanics, loading } = integrator.system;
  const [{ parts }] = loads;
  const inputs = inputsOf(loads, loading.inputSize);
  const run = (substeps: number, some: readonly number[]): ScaledPath[] => {
    const copies = some.map((motion) => {
      const { steps, tail } = loads[motion];
      return { motion, factor: 1, last: steps * parts, end: (steps + tail) * parts };
    });
    return runScaled(integrator, substeps, inputs, copies, { kept, every: parts });
  };
  const fewest = fewestSubsteps(integrator.system);
  const most = loads.map((load) => mostSubsteps(systemUnder(mechanics, load)));
  const judge = (load: number, coarse: ScaledPath, path: ScaledPath, substeps: number): Integrated | undefined => {
    const isLast = substeps > most[load];
    if (path.pace * loading.dt > substeps) {
      return isLast ? { path, substeps, failure: "The response blew up, or is too violent to follow." } : undefined;
    }
    const error = difference(coarse, path, loads[load], compared);
    const refinement = substeps / Math.max(fewest, path.pace * loading.dt);
    const isClose = error <= (refinement >= SENSITIVE.refinement ? SENSITIVE.tolerance : TOLERANCE);
    if (!isClose && !isLast && refinement < HOPELESS.refinement) return undefined;
    if (path.blewUp) return { path, substeps, failure: "The response blew up." };
    return { path, substeps, ...(error > HOPELESS.tolerance && { doubt: error }) };
  };

  const results: Integrated[] = [];
  let open = [...loads.keys()];
  let coarse = run(fewest, open);
  for (let substeps = 2 * fewest; open.length > 0; substeps *= 2) {
    await tick();
    const fine = run(substeps, open);
    open.forEach((load, i) => {
      const result = judge(load, coarse[i], fine[i], substeps);
      if (result) results[load] = result;
    });
    coarse = fine.filter((_, i) => !results[open[i]]);
    open = open.filter((load) => !results[load]);
  }
  return results;
}
