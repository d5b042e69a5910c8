import { Integrator, type Paths, type Watch } from "../kernel/integrator.js";
import type { ProgramOptions } from "../kernel/program.js";
import { type Draw, loadNormals, type Normals } from "../kernel/random.js";
import { InputError } from "../model/errors.js";
import type { Loading } from "../model/loading/loading.js";
import { mechanicsOf } from "../model/mechanics.js";
import { isResidual, type Output, outputsOf } from "../model/outputs.js";
import type { MechanicalStructure, Structure } from "../model/structures.js";
import { System } from "../model/system.js";
import type { SparseRow } from "../numerics/sparse.js";
import { concatenate, tabulate } from "../numerics/vector.js";
import { loadingOf, withFrequenciesOf } from "./loads.js";
import type { Setup } from "./setup.js";
import { mostSubsteps, stableSubsteps } from "./substeps.js";
import { uncertainModelOf } from "./uncertain.js";

export type { Setup };

/** A path is given up when its sub-steps have been doubled this often and still cannot follow it. */
const MOST_DOUBLINGS = 6;

export function mechanical(structure: Structure): MechanicalStructure {
  if (structure.type !== "first-order") return structure;
  throw new InputError("structure.type", {
    problem: 'This method steps masses and springs, which a "first-order" system does not have.',
    fix: 'Use gaussian-linearization or non-gaussian-linearization, or write the structure as "matrices".',
  });
}

function optionsOf(setup: Setup, { mechanics, loading }: System): ProgramOptions {
  const outputs = outputsOf(mechanics, setup.outputs ?? setup.response);
  return {
    firstSteps: setup.firstSteps ?? outputs.map((output) => (isResidual(output) ? setup.steps : 0)),
    variation: uncertainModelOf(mechanical(setup.structure), setup.parametrization)?.variation(loading, outputs),
  };
}

/** The outputs as a function of the standard normal variables. A path too violent for the sub-step is run again. */
export class Simulator {
  private constructor(
    readonly setup: Setup,
    readonly integrator: Integrator,
    readonly normals: Normals,
  ) {}

  private static async of(setup: Setup, system: System): Promise<Simulator> {
    const options = { ...optionsOf(setup, system), precision: setup.precision };
    const integrator = await Integrator.create(system, system.response(setup.outputs ?? setup.response), options);
    return new Simulator(setup, integrator, await loadNormals());
  }

  static async create(setup: Setup): Promise<Simulator> {
    return Simulator.of(setup, new System(mechanicsOf(mechanical(setup.structure)), loadingOf(setup)));
  }

  /** With the fewest sub-steps that are stable, from which a `Pilot` goes on. */
  static async stable(setup: Omit<Setup, "substeps">): Promise<Simulator> {
    const system = new System(mechanicsOf(mechanical(setup.structure)), loadingOf(setup));
    const uncertain = uncertainModelOf(mechanical(setup.structure), setup.parametrization);
    return Simulator.of({ ...setup, substeps: stableSubsteps(system, uncertain) }, system);
  }

  /** For another setup, sharing what it can. A run that is no longer keeps the sines and cosines, and so their variables. */
  async with(setup: Setup): Promise<Simulator> {
    const same = (...keys: (keyof Setup)[]): boolean => keys.every((key) => setup[key] === this.setup[key]);
    if (same("structure", "excitation", "steps", "until", "scale")) {
      const isAlike = same("outputs", "firstSteps", "response", "precision", "parametrization");
      return isAlike
        ? new Simulator(setup, this.integrator, this.normals)
        : Simulator.of(setup, this.integrator.system);
    }
    if (same("excitation", "steps") || setup.steps > this.setup.steps) return Simulator.create(setup);
    return Simulator.create({ ...setup, excitation: withFrequenciesOf(this.loading, setup.excitation) });
  }

  withSubsteps(substeps: number): Simulator {
    return new Simulator({ ...this.setup, substeps }, this.integrator, this.normals);
  }

  get outputs(): readonly Output[] {
    return outputsOf(this.integrator.system.mechanics, this.setup.outputs ?? this.setup.response);
  }

  /** One of the outputs alone. */
  watching(index: number): Simulator {
    return this.watchingOnly([this.outputs[index]], [this.integrator.outputs[index]]);
  }

  watchingOnly(
    outputs: readonly Output[],
    rows: readonly SparseRow[] = this.integrator.system.response(outputs),
  ): Simulator {
    const { integrator } = this;
    const setup = { ...this.setup, response: outputs[0], outputs, firstSteps: undefined };
    return new Simulator(setup, integrator.watching(rows, optionsOf(setup, integrator.system)), this.normals);
  }

  get loading(): Loading {
    return this.integrator.system.loading;
  }

  /** How many standard normal variables a path has: those of the loads, and then one for each uncertain parameter. */
  get dimension(): number {
    return this.loading.dimension + this.integrator.uncertain;
  }

  /** The kernel's input vectors of one or more paths, from their variables. */
  synthesize(variables: Float64Array): Float64Array {
    const { dimension, loading } = this;
    if (dimension === loading.dimension) return loading.synthesize(variables);
    const paths = tabulate(variables.length / dimension, (path) =>
      variables.subarray(path * dimension, (path + 1) * dimension),
    );
    return concatenate(
      paths.flatMap((u) => [loading.synthesize(u.subarray(0, loading.dimension)), u.subarray(loading.dimension)]),
    );
  }

  /** The work in one path, in units of one sub-step of an oscillator (about 10 ns). It depends on the model alone. */
  get pathCost(): number {
    const { system } = this.integrator;
    const entries = system.accelerations.reduce((count, row) => count + row.size, 0);
    const synthesis = this.loading.isDirect ? 0 : this.loading.inputSize;
    return this.setup.steps * this.setup.substeps * (system.laws.length + entries / 8) + synthesis;
  }

  /** Paths whose variables are the normal numbers of `draw`. */
  sample(draw: Draw, watch: Watch): Paths {
    const variablesOf = (path: number): Float64Array =>
      this.normals({ ...draw, firstPath: draw.firstPath + path, paths: 1 }, this.dimension);
    return this.refine(this.integrator.runDrawn(this.setup.substeps, draw, watch), (substeps, hasty) =>
      this.integrator.runVariables(substeps, concatenate(hasty.map(variablesOf)), watch),
    );
  }

  /** One path for each vector of variables. */
  run(variables: Float64Array, watch: Watch): Paths {
    return this.runEach(variables, this.dimension, (substeps, some) =>
      this.integrator.runVariables(substeps, some, watch),
    );
  }

  /** One path for each input vector. */
  runInputs(inputs: Float64Array, watch: Watch): Paths {
    const size = this.loading.inputSize + this.integrator.uncertain;
    return this.runEach(inputs, size, (substeps, some) => this.integrator.run(substeps, some, watch));
  }

  private runEach(vectors: Float64Array, size: number, run: (substeps: number, vectors: Float64Array) => Paths): Paths {
    return this.refine(run(this.setup.substeps, vectors), (substeps, hasty) =>
      run(substeps, concatenate(hasty.map((path) => vectors.subarray(path * size, (path + 1) * size)))),
    );
  }

  /** The sub-steps to try in turn on a path that outran the usual ones. */
  get refinements(): number[] {
    const { substeps } = this.setup;
    const most = mostSubsteps(this.integrator.system);
    return tabulate(MOST_DOUBLINGS, (i) => substeps * 2 ** (i + 1)).filter((each) => each <= most);
  }

  /** Doubles the sub-steps of each path that outran them. What one path gets does not depend on its neighbours. */
  refine(paths: Paths, runAgain: (substeps: number, hasty: readonly number[]) => Paths): Paths {
    const { dt } = this.loading;
    let hasty: number[] = [];
    for (let path = 0; path < paths.count; path++) if (paths.pace(path) * dt > this.setup.substeps) hasty.push(path);
    for (const substeps of this.refinements) {
      if (hasty.length === 0) break;
      const again = runAgain(substeps, hasty);
      for (const [i, path] of hasty.entries()) paths.replace(path, again, i);
      hasty = hasty.filter((path) => paths.pace(path) * dt > substeps);
    }
    for (const path of hasty) paths.giveUp(path);
    return paths;
  }
}
