// Markov chains that stay above a level of the response, by conditional sampling (Papaioannou and others, 2015):
// the candidate √(1 − s²) u + s ξ leaves the standard normal distribution unchanged, so only the level can reject it.
import type { Component, Mode } from "../../kernel/mixture.js";
import { LANES, Population } from "../../kernel/population.js";
import type { Part } from "../../kernel/synthesis.js";
import { normalTail } from "../../numerics/normal.js";
import { concatenate, tabulate } from "../../numerics/vector.js";
import type { Simulator } from "../../simulation/simulator.js";
import type { Timeline } from "../../simulation/timeline.js";
import type { Tick } from "./batches/task.js";
import { COLLAPSED, type Lookout, Observer, type Outcome } from "./outcomes.js";

/** The rate of acceptance at which the chains mix fastest. */
const BEST_ACCEPTANCE = 0.4;
/** The chains pause after this much work, in the units of `Simulator.pathCost`. */
const WORK_BETWEEN_TICKS = 2e6;

/** Where a chain stands. */
export interface State {
  readonly outcome: Outcome;
  readonly u: Float64Array;
}

/** Standard normal coordinates for a simulator's paths. */
export interface Space {
  /** The map to the simulator's variables, for the kernel. */
  readonly parts: readonly Part[];
  variablesOf(u: Float64Array): Float64Array;
}

/** The s of the chains' moves. One that adapts seeks the best rate of acceptance, in ever smaller steps. */
export class Spread {
  /** How far the chains have come. Their correlation with their starts is about e to minus this. */
  distance: number = 0;
  private moves: number = 0;

  constructor(
    public value: number,
    private readonly adapts: boolean,
  ) {}

  learn(acceptance: number): void {
    this.distance += acceptance * (1 - Math.sqrt(1 - this.value ** 2));
    if (!this.adapts) return;
    this.value = Math.min(1, this.value * Math.exp((acceptance - BEST_ACCEPTANCE) / Math.sqrt(++this.moves)));
  }
}

export interface WalkerOptions {
  /** Defaults to the simulator's own variables. */
  readonly space?: Space;
  /** Defaults to one whose heights are the values. */
  readonly observer?: Lookout;
  /** The number of the stream's first path. Defaults to 0. */
  readonly firstPath?: number;
}

/** One stream of random numbers, handed out in order, and the paths that are run with them, `LANES` at a time. */
export class Walker {
  evaluations: number = 0;
  collapsed: number = 0;
  /** It holds the paths that were run last, until the next `await`. */
  readonly population: Population;
  private readonly space: Space;
  private readonly observer: Lookout;
  private drawn: number;

  constructor(
    private readonly simulator: Simulator,
    timeline: Timeline,
    private readonly seed: number,
    private readonly stream: number,
    { space, observer = new Observer(timeline), firstPath = 0 }: WalkerOptions = {},
  ) {
    this.space = space ?? { parts: [{ dimension: simulator.dimension }], variablesOf: (u) => u };
    this.population = new Population(simulator.integrator, simulator.setup.substeps, this.space.parts);
    this.observer = observer;
    this.drawn = firstPath;
  }

  /** `count` numbers in (0, 1). */
  uniforms(count: number): Float64Array {
    const { seed, stream } = this;
    return this.simulator.normals({ seed, stream, firstPath: this.drawn++, paths: 1 }, count).map(normalTail);
  }

  private draw(keep: number, spread: number): void {
    this.population.draw({ seed: this.seed, stream: this.stream, firstPath: this.drawn }, keep, spread);
    this.drawn += LANES;
  }

  /** Runs the candidates. Those that are too violent for the sub-step leave the population, to be run again. */
  private run(): Outcome[] {
    const { simulator, population, space, observer } = this;
    const { watch } = observer;
    const paths = simulator.refine(population.run(watch), (substeps, hasty) => {
      const variables = hasty.map((lane) => space.variablesOf(population.read("candidates", lane)));
      return simulator.integrator.runVariables(substeps, concatenate(variables), watch);
    });
    const outcomes: Outcome[] = [];
    for (let lane = 0; lane < LANES; lane++) outcomes.push(observer.outcome(paths, lane));
    this.evaluations += LANES;
    for (const outcome of outcomes) if (outcome === COLLAPSED) this.collapsed++;
    return outcomes;
  }

  /** Runs plain paths. */
  sample(): Outcome[] {
    this.draw(0, 1);
    return this.run();
  }

  /** Runs a sample of each component of a mixture, or with no `noise` its mean. */
  sampleFrom(modes: readonly Mode[], components: readonly Component[], noise: number = 1): Outcome[] {
    this.draw(0, noise);
    this.population.tilt(modes, components);
    return this.run();
  }

  /**
   * Moves `LANES` chains above `level`, and returns where they end. After each move, counted from 1, `visit` gets the
   * outcomes of the population's states.
   */
  async walk(
    starts: readonly State[],
    { level, moves, spread }: { level: number; moves: number; spread: Spread },
    visit: (outcomes: readonly Outcome[], move: number) => void,
    tick: Tick,
  ): Promise<State[]> {
    const { population } = this;
    const stretch = Math.ceil(WORK_BETWEEN_TICKS / (LANES * this.simulator.pathCost));
    const outcomes = starts.map(({ outcome }) => outcome);
    let states = [...starts];
    for (let move = 0; move < moves; await tick()) {
      population.setStates(states.map(({ u }) => u));
      for (const end = Math.min(moves, move + stretch); move < end; ) {
        this.draw(Math.sqrt(1 - spread.value ** 2), spread.value);
        const accepted: number[] = [];
        this.run().forEach((outcome, lane) => {
          if (!(outcome.height > level)) return;
          outcomes[lane] = outcome;
          accepted.push(lane);
        });
        population.accept(accepted);
        spread.learn(accepted.length / LANES);
        visit(outcomes, ++move);
      }
      states = outcomes.map((outcome, lane) => ({ outcome, u: population.read("states", lane) }));
    }
    return states;
  }
}

/** `count` items, each as often on average as its weight says, by systematic resampling. `uniform` is in (0, 1). */
export function resample<T>(items: readonly T[], weightOf: (item: T) => number, count: number, uniform: number): T[] {
  const spacing = items.reduce((total, item) => total + weightOf(item), 0) / count;
  let [index, reach] = [0, weightOf(items[0])];
  return tabulate(count, (k) => {
    while (reach < (k + uniform) * spacing && index < items.length - 1) reach += weightOf(items[++index]);
    return items[index];
  });
}
