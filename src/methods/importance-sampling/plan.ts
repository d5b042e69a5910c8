// From design points to a proposal that has been tried and checked.
import { sum } from "../../numerics/vector.js";
import type { Job } from "../sampling/campaign.js";
import { BLOCK, resample, type State, Walker } from "../sampling/chains.js";
import { STREAM_COUNT, STREAMS } from "../simulation/streams.js";
import type { Point } from "../telm/limit-state.js";
import { sampleFailures } from "./batch.js";
import type { Guide } from "./guides.js";
import { Explorer, LEARNING_RUNS, learnShape } from "./learning.js";
import { type Mode, Proposal } from "./proposal.js";
import { Shifts } from "./shifts.js";

const PILOT_PATHS = 384;
const WITNESS_STEPS = 48;
/** Each axis costs an FFT a path where there are delays, so there are fewer of them. */
const MOST_AXES = { still: 24, delayed: 12 };

export interface Lead {
  readonly guide: Guide;
  readonly point: Point;
  /** Positive. */
  readonly beta: number;
}

export interface Plan {
  readonly modes: readonly Mode[];
  /** A first estimate of the probability of passing the level, or 1 if there are no witnesses. */
  readonly pilot: number;
  /**
   * The proposal's weights at failing paths that were found without it, by Markov chains. A large one marks a part of
   * the failure region that the proposal seldom visits, which its own samples could never reveal.
   */
  readonly witnesses: readonly number[];
}

/** The most runs that `makePlan` takes. */
export function planningRuns(leads: readonly Lead[]): number {
  return leads.length * LEARNING_RUNS + PILOT_PATHS + BLOCK * WITNESS_STEPS;
}

/**
 * `serial` numbers the plans of one job, to keep their random streams apart. `spend` is told of the runs made other
 * than through the guides. Nothing is returned if no failing path could be found.
 */
export async function makePlan(
  job: Job,
  leads: readonly Lead[],
  level: number,
  serial: number,
  spend: (runs: number) => void,
): Promise<Plan | undefined> {
  const { simulator, timeline, seed, batches } = job;
  const canDelay = timeline.type === "first-passage";
  const shifts = new Shifts(simulator.loading, canDelay);
  const stream = (part: number): number => STREAMS.learning + STREAM_COUNT * (serial * 4096 + part);
  const nearest = Math.min(...leads.map(({ beta }) => beta));
  const unscaled: Mode[] = [];
  let isPlane = !canDelay;
  for (const [i, { guide, point, beta }] of leads.entries()) {
    const { loading } = guide.state.simulator;
    const instant = { type: "point-in-time", steps: loading.steps, from: loading.steps, absolute: false } as const;
    const walker = new Walker(guide.state.simulator, instant, seed, stream(2 + i), guide.side);
    const shape = await learnShape(walker, guide.state, point, level, canDelay ? MOST_AXES.delayed : MOST_AXES.still);
    spend(walker.evaluations);
    if (!shape) return undefined;
    isPlane &&= shape.isPlane;
    const { delays, chances } = await guide.delaysOf(point, beta);
    const odds = Math.exp(-0.3 * (beta * beta - nearest * nearest));
    const axes = shape.axes.map((axis) => Array.from(shifts.pad(loading.split(axis))));
    unscaled.push({
      axes,
      layers: shape.layers,
      delays,
      weights: chances.map((chance) => odds * chance),
      mirrored: guide.mirrored,
    });
  }
  const total = sum(unscaled.map(({ weights }) => sum(weights)));
  const modes = unscaled.map((mode) => ({ ...mode, weights: mode.weights.map((weight) => weight / total) }));
  if (isPlane) return { modes, pilot: 1, witnesses: [] };

  const proposal = new Proposal(simulator.loading, modes, canDelay);
  const failures: (State & { weight: number })[] = [];
  for (let firstPath = 0; firstPath < PILOT_PATHS; firstPath += BLOCK) {
    sampleFailures(
      simulator,
      timeline,
      proposal,
      { seed, stream: stream(0), firstPath, paths: BLOCK },
      level,
      (outcome, weight, u) => {
        failures.push({ ...outcome, u: u.slice(), weight });
      },
    );
    spend(BLOCK);
    await batches.monitor.tick();
  }
  if (failures.length === 0) return undefined;
  const walker = new Walker(simulator, timeline, seed, stream(1));
  // The square root keeps one lucky weight from giving all the chains the same start.
  const starts = resample(failures, ({ weight }) => Math.sqrt(weight), BLOCK, walker.uniform());
  const explorer = new Explorer(walker, starts, level, () => batches.monitor.tick());
  await explorer.walk(WITNESS_STEPS / 3, 0);
  const samples = await explorer.walk((2 * WITNESS_STEPS) / 3, 8);
  spend(walker.evaluations);
  const witnesses = samples.map((u) =>
    proposal.weight(shifts.pad(simulator.loading.split(u), walker.normals(1, shifts.dimension))),
  );
  return { modes, pilot: sum(failures.map(({ weight }) => weight)) / PILOT_PATHS, witnesses };
}
