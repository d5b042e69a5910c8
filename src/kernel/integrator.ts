import type { System } from "../model/system.js";
import type { SparseRow } from "../numerics/sparse.js";
import { concatenate, scaled, tabulate } from "../numerics/vector.js";
import { loadKernel } from "./instance.js";
import { encodeProgram, encodeSparse } from "./program.js";
import type { Draw } from "./random.js";

interface Exports {
  loadProgram(description: Float64Array): void;
  runDrawn(seed: number, stream: number, first: number, paths: number, ...watch: WatchArguments): Float64Array;
  runGiven(inputs: Float64Array, ...watch: WatchArguments): Float64Array;
  runTangent(pair: Float64Array): Float64Array;
  runAdjoint(input: Float64Array, impulseSteps: number): Float64Array;
  pullBackLoads(weights: Float64Array): Float64Array;
  runNewmark(input: Float64Array, beta: number, band: number): Float64Array;
  runExact(input: Float64Array, transition: Float64Array): Float64Array;
}

type WatchArguments = [from: number, absolute: boolean, keepHistory: boolean];

/** Which steps are looked at. Step k ends at time k · dt, and step 0 is the state of rest. */
export interface Watch {
  readonly from: number;
  /** Whether the peak is that of the absolute value. */
  readonly absolute?: boolean;
  readonly keepHistory?: boolean;
}

export const WHOLE_HISTORY: Watch = { from: 0, keepHistory: true };

/** What is kept of a number of paths. A path that blew up has NaN for its final value and its peak. */
export class Paths {
  readonly count: number;
  private readonly size: number;

  constructor(
    private readonly data: Float64Array,
    outputs: number,
    private readonly historyLength: number,
  ) {
    this.size = 3 + outputs * historyLength;
    this.count = data.length / this.size;
  }

  /** The first output at the last step. */
  final(path: number): number {
    return this.data[path * this.size];
  }

  /** The largest of all outputs over the steps watched. */
  peak(path: number): number {
    return this.data[path * this.size + 1];
  }

  /** 1/h for the longest sub-step h that the laws could trust along the whole path. */
  pace(path: number): number {
    return this.data[path * this.size + 2];
  }

  history(path: number, output: number = 0): Float64Array {
    const start = path * this.size + 3 + output * this.historyLength;
    return this.data.subarray(start, start + this.historyLength);
  }

  /** Marks a path as blown up. */
  giveUp(path: number): void {
    this.data.fill(Number.NaN, path * this.size, path * this.size + 2);
  }

  replace(path: number, other: Paths, otherPath: number): void {
    this.data.set(other.data.subarray(otherPath * this.size, (otherPath + 1) * this.size), path * this.size);
  }
}

/** The first output at the last step, and its derivatives. */
export interface Sensitivity {
  readonly value: number;
  readonly pace: number;
  /** With respect to the input vector. */
  readonly gradient: Float64Array;
  /** For each channel, if asked, in the load's own units. */
  readonly impulses: readonly Impulse[];
}

/** X = direct · F(t) + ∫ response(τ) F(t − τ) dτ, for small changes in a load F. */
export interface Impulse {
  readonly direct: number;
  /** At τ = 0, h, 2h, …, where h is the sub-step. */
  readonly response: Float64Array;
}

/** The kernel holds one program at a time. Every call is synchronous and checks this first, so calls cannot mix. */
let loaded: Float64Array | undefined;

/** Runs of one system from rest: by fourth-order Runge–Kutta with any number of sub-steps, unless a method says otherwise. */
export class Integrator {
  private readonly programs: Map<number, Float64Array> = new Map();

  private constructor(
    private readonly kernel: Exports,
    readonly system: System,
    readonly outputs: readonly SparseRow[],
  ) {}

  static async create(system: System, outputs: readonly SparseRow[]): Promise<Integrator> {
    return new Integrator(await loadKernel<Exports>(), system, outputs);
  }

  /** The same system with other outputs. */
  watching(outputs: readonly SparseRow[]): Integrator {
    return new Integrator(this.kernel, this.system, outputs);
  }

  private use(substeps: number): Exports {
    const program = this.programs.get(substeps) ?? encodeProgram(this.system, this.outputs, substeps);
    this.programs.set(substeps, program);
    if (loaded !== program) {
      loaded = undefined;
      this.kernel.loadProgram(program);
      loaded = program;
    }
    return this.kernel;
  }

  private paths(view: Float64Array, { from, keepHistory }: Watch): Paths {
    return new Paths(view.slice(), this.outputs.length, keepHistory ? this.system.loading.steps - from + 1 : 0);
  }

  /** Paths whose input vectors are the standard normal numbers of `draw`, which never leave the kernel. */
  runDrawn(substeps: number, { seed, stream, firstPath, paths }: Draw, watch: Watch): Paths {
    const { from, absolute = false, keepHistory = false } = watch;
    return this.paths(this.use(substeps).runDrawn(seed, stream, firstPath, paths, from, absolute, keepHistory), watch);
  }

  /** One path for each input vector in `inputs`. */
  run(substeps: number, inputs: Float64Array, watch: Watch): Paths {
    const { from, absolute = false, keepHistory = false } = watch;
    return this.paths(this.use(substeps).runGiven(inputs, from, absolute, keepHistory), watch);
  }

  /** One path by Newmark's method, with no sub-steps. `band` is the half-width of the accelerations' Jacobian. */
  newmark(input: Float64Array, beta: number, band: number): Paths {
    return this.paths(this.use(1).runNewmark(input, beta, band), WHOLE_HISTORY);
  }

  /** One path of a linear system. `transition` acts on the state, the step's first and last load, and 1. */
  exact(input: Float64Array, transition: readonly SparseRow[]): Paths {
    return this.paths(this.use(1).runExact(input, Float64Array.from(encodeSparse(transition))), WHOLE_HISTORY);
  }

  /** Forward differentiation: path 0 holds the histories, and path 1 their derivatives along `direction`. */
  tangent(substeps: number, input: Float64Array, direction: Float64Array): Paths {
    return this.paths(this.use(substeps).runTangent(concatenate([input, direction])), WHOLE_HISTORY);
  }

  /**
   * The adjoint: the whole gradient from one run and one sweep back. `impulseSteps` asks for impulse responses of
   * that length, at least the run's own; before time zero the structure is taken to be at rest.
   */
  adjoint(substeps: number, input: Float64Array, impulseSteps: number = 0): Sensitivity {
    const out = this.use(substeps).runAdjoint(input, impulseSteps);
    const { channels, inputSize } = this.system.loading;
    const size = impulseSteps * substeps + 1;
    const impulses = tabulate(impulseSteps ? channels.length : 0, (c) => {
      const start = 2 + inputSize + c * size;
      const perLoad = scaled(1 / (channels[c].gain || 1), out.subarray(start, start + size));
      return { direct: perLoad[0], response: perLoad.subarray(1) };
    });
    return { value: out[0], pace: out[1], gradient: out.slice(2, 2 + inputSize), impulses };
  }

  /**
   * The gradient, with respect to the input vector, of a weighted sum of the kernel's channel values.
   * `weights` runs over steps from the first, then channels, then the 2 · substeps + 1 nodes of a step.
   */
  pullBackLoads(substeps: number, weights: Float64Array): Float64Array {
    return this.use(substeps).pullBackLoads(weights).slice();
  }
}
