import type { System } from "../model/system.js";
import type { SparseRow } from "../numerics/sparse.js";
import { concatenate, scaled, tabulate } from "../numerics/vector.js";
import { loadKernel, type Precision } from "./instance.js";
import { Paths, type Watch, WHOLE_HISTORY } from "./paths.js";
import { encodeProgram, type Program, type ProgramOptions } from "./program.js";
import type { Draw } from "./random.js";
import { encodeSparse } from "./sparse.js";
import { changesForm } from "./variation.js";

export { Paths, type Watch, WHOLE_HISTORY };

type WatchArguments = [from: number, absolute: boolean, keepHistory: boolean];

/** Those of both binaries. */
interface Exports {
  loadProgram(description: Float64Array): boolean;
  runDrawn(seed: number, stream: number, first: number, paths: number, ...watch: WatchArguments): Float64Array;
  runGiven(vectors: Float64Array, areVariables: boolean, ...watch: WatchArguments): Float64Array;
}

interface DoubleExports {
  runTangent(pair: Float64Array): Float64Array;
  runAdjoints(vectors: Float64Array, areVariables: boolean, outputs: Float64Array, impulseSteps: number): Float64Array;
  runToEnd(vectors: Float64Array, areVariables: boolean, output: number): Float64Array;
  pullBackLoads(weights: Float64Array): Float64Array;
  runNewmark(input: Float64Array, beta: number, band: number): Float64Array;
  runExact(input: Float64Array, transition: Float64Array): Float64Array;
}

export interface IntegratorOptions extends ProgramOptions {
  /** That of `run`, `runVariables`, `runDrawn` and `use`. Defaults to double, in which everything else is done. */
  readonly precision?: Precision;
}

/** One output at the last step, and its derivatives. Collapse does not stop such a path. */
export interface Sensitivity {
  readonly value: number;
  readonly pace: number;
  /** With respect to the vector that was given. */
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

/** The step of the central differences by an uncertain parameter's variable. It spans the small kinks of hysteresis. */
const DIFFERENCE = 1e-3;

/** A kernel holds one program at a time. Every call is synchronous and checks this first, so calls cannot mix. */
const loaded: Map<Exports, Program> = new Map();

function watchArguments({ from, absolute = false, keepHistory = false }: Watch): WatchArguments {
  return [from, absolute, keepHistory];
}

/**
 * Runs of one system from time zero: by fourth-order Runge–Kutta with any number of sub-steps, unless a method says otherwise.
 * A path is given by its standard normal variables, or by the input vector that they make. Those of a `variation` end both.
 */
export class Integrator {
  private readonly programs: Map<number, Program> = new Map();

  private constructor(
    private readonly double: Exports & DoubleExports,
    private readonly own: Exports,
    readonly system: System,
    readonly outputs: readonly SparseRow[],
    readonly options: IntegratorOptions,
  ) {}

  static async create(
    system: System,
    outputs: readonly SparseRow[],
    options: IntegratorOptions = {},
  ): Promise<Integrator> {
    return new Integrator(await loadKernel(), await loadKernel(options.precision), system, outputs, options);
  }

  /** The same system with other outputs, which are the same for every path unless `options` has a `variation` of its own. */
  watching(outputs: readonly SparseRow[], options: ProgramOptions = {}): Integrator {
    const { precision, variation: old } = this.options;
    const variation =
      options.variation ?? (old && { ...old, at: (y: readonly number[]) => ({ ...old.at(y), outputs }) });
    return new Integrator(this.double, this.own, this.system, outputs, { ...options, precision, variation });
  }

  /** How many variables the `variation` has. */
  get uncertain(): number {
    return this.options.variation?.mixing.length ?? 0;
  }

  program(substeps: number): Program {
    const program = this.programs.get(substeps) ?? encodeProgram(this, substeps, this.options);
    this.programs.set(substeps, program);
    return program;
  }

  private load<Kernel extends Exports>(kernel: Kernel, substeps: number): Kernel {
    const program = this.program(substeps);
    if (loaded.get(kernel) !== program) {
      loaded.delete(kernel);
      if (!kernel.loadProgram(program.description)) throw changesForm();
      loaded.set(kernel, program);
    }
    return kernel;
  }

  /** The functions of `assembly/sampling/*.ts`, typed by the caller, with this program loaded until the next `await`. */
  use<More = unknown>(substeps: number): Exports & More {
    return this.load(this.own, substeps) as Exports & More;
  }

  /** A copy of the records that a `Watch` of the kernel reported. */
  paths(view: Float64Array, { from, keepHistory }: Watch): Paths {
    return new Paths(view.slice(), this.outputs.length, keepHistory ? this.system.loading.steps - from + 1 : 0);
  }

  /** Paths whose variables are the standard normal numbers of `draw`, which never leave the kernel. */
  runDrawn(substeps: number, { seed, stream, firstPath, paths }: Draw, watch: Watch): Paths {
    return this.paths(this.use(substeps).runDrawn(seed, stream, firstPath, paths, ...watchArguments(watch)), watch);
  }

  /** One path for each vector of variables. */
  runVariables(substeps: number, variables: Float64Array, watch: Watch): Paths {
    return this.paths(this.use(substeps).runGiven(variables, true, ...watchArguments(watch)), watch);
  }

  /** One path for each input vector. */
  run(substeps: number, inputs: Float64Array, watch: Watch): Paths {
    return this.paths(this.use(substeps).runGiven(inputs, false, ...watchArguments(watch)), watch);
  }

  /** One path by Newmark's method, with no sub-steps. `band` is the half-width of the accelerations' Jacobian. */
  newmark(input: Float64Array, beta: number, band: number): Paths {
    return this.paths(this.load(this.double, 0).runNewmark(input, beta, band), WHOLE_HISTORY);
  }

  /** One path of a linear system. `transition` acts on the state, the step's first and last load, and 1. */
  exact(input: Float64Array, transition: readonly SparseRow[]): Paths {
    return this.paths(
      this.load(this.double, 0).runExact(input, Float64Array.from(encodeSparse(transition))),
      WHOLE_HISTORY,
    );
  }

  /** Forward differentiation: path 0 holds the histories, and path 1 their derivatives along `direction`, by the loads alone. */
  tangent(substeps: number, input: Float64Array, direction: Float64Array): Paths {
    return this.paths(this.load(this.double, substeps).runTangent(concatenate([input, direction])), WHOLE_HISTORY);
  }

  /**
   * The adjoint: each path's whole gradient from one run and one sweep back, side by side in the lanes. `outputs` says which
   * output each path differentiates, and defaults to the first. `impulseSteps` asks for impulse responses of that length, at
   * least the run's own; before time zero the structure is taken to stay as it starts.
   */
  adjoints(
    substeps: number,
    variables: Float64Array,
    impulseSteps: number = 0,
    outputs?: readonly number[],
  ): Sensitivity[] {
    return this.differentiate(substeps, variables, true, impulseSteps, outputs);
  }

  /** The same for one input vector. */
  adjoint(substeps: number, input: Float64Array, impulseSteps: number = 0): Sensitivity {
    return this.differentiate(substeps, input, false, impulseSteps)[0];
  }

  private differentiate(
    substeps: number,
    vectors: Float64Array,
    areVariables: boolean,
    impulseSteps: number,
    chosen?: readonly number[],
  ): Sensitivity[] {
    const { channels, inputSize, dimension } = this.system.loading;
    const size = (areVariables ? dimension : inputSize) + this.uncertain;
    const outputs = chosen ? Float64Array.from(chosen) : new Float64Array(vectors.length / size);
    const all = this.load(this.double, substeps).runAdjoints(vectors, areVariables, outputs, impulseSteps);
    const length = impulseSteps * substeps + 1;
    const found = tabulate(outputs.length, (path): Sensitivity => {
      const out = all.subarray((path * all.length) / outputs.length);
      const impulses = tabulate(impulseSteps ? channels.length : 0, (c) => {
        const start = 2 + size + c * length;
        const perLoad = scaled(1 / (channels[c].gain || 1), out.subarray(start, start + length));
        return { direct: perLoad[0], response: perLoad.subarray(1) };
      });
      return { value: out[0], pace: out[1], gradient: out.slice(2, 2 + size), impulses };
    });
    for (let path = 0; path < found.length && this.uncertain > 0; path++) {
      const vector = vectors.subarray(path * size, (path + 1) * size);
      found[path].gradient.set(this.byUncertain(substeps, vector, areVariables, outputs[path]), size - this.uncertain);
    }
    return found;
  }

  /** One output's derivatives by the variables of the `variation`, from paths that differ only in them. */
  private byUncertain(substeps: number, vector: Float64Array, areVariables: boolean, output: number): number[] {
    const moved = concatenate(tabulate(2 * this.uncertain, () => vector));
    for (let k = 0; k < 2 * this.uncertain; k++) {
      moved[(k + 1) * vector.length - this.uncertain + (k >> 1)] += k % 2 ? -DIFFERENCE : DIFFERENCE;
    }
    const finals = this.load(this.double, substeps).runToEnd(moved, areVariables, output);
    return tabulate(this.uncertain, (k) => (finals[2 * k] - finals[2 * k + 1]) / (2 * DIFFERENCE));
  }

  /**
   * The gradients, with respect to the input vector, of two weighted sums of the kernel's channel values.
   * `weights` runs over steps from the first, then channels, then the 2 · substeps + 1 nodes of a step, then the two sums.
   */
  pullBackLoads(substeps: number, weights: Float64Array): [Float64Array, Float64Array] {
    const both = this.load(this.double, substeps).pullBackLoads(weights).slice();
    return [both.subarray(0, both.length / 2), both.subarray(both.length / 2)];
  }
}
