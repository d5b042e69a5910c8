import type { ResidualKernel } from "../../../kernel/residual.js";
import { vectorOf } from "../../../numerics/dense.js";
import { peakOf } from "../../../numerics/vector.js";
import { equivalentSystem, gaussianMaps, linearize, type Solution } from "../equivalent.js";
import { leastPivot, usableDeviation } from "../nataf.js";
import type { QuantileMap } from "../quantile-map.js";
import type { Tick } from "../stationary.js";
import type { StateSpace } from "../system.js";
import { type LocalSystem, localSystem } from "./local.js";
import { mapResidual } from "./residual.js";
import { type Aim, type MapSolver, meanSquare, nodeRule } from "./solver.js";
import { nodesOf, SplineMap } from "./spline-map.js";

/** Variables tied more closely than this have a residual that is all rounding and quadrature error. */
const LEAST_PIVOT = 1e-4;
/** A residual below this fraction of the system's own rates is no sign of anything but a normal distribution. */
const NEGLIGIBLE = 1e-6;

/** Moments, lines and maps together. */
export interface Shaped extends Solution {
  readonly maps: readonly QuantileMap[];
}

const COMPARED: readonly number[] = vectorOf(17, (i) => 0.5 * i - 4);

/** The largest change in any map for |ξ| ≤ 4. */
export function mapChange(before: readonly QuantileMap[], after: readonly QuantileMap[]): number {
  return peakOf(before.map((map, i) => peakOf(COMPARED.map((xi) => after[i].at(xi) - map.at(xi)))));
}

/** The largest change in any map for |ξ| ≤ 7, as a change in β. */
export function tailChange(before: readonly QuantileMap[], after: readonly QuantileMap[]): number {
  const far = [-7, -6, -5, 5, 6, 7];
  return peakOf(before.map((map, i) => peakOf(far.map((xi) => (after[i].at(xi) - map.at(xi)) / map.slopeAt(xi)))));
}

/** Whether a group's variables are too closely tied for their maps to be fitted. */
export function isTied({ joint }: LocalSystem): boolean {
  return leastPivot(joint.correlation) < LEAST_PIVOT;
}

/** Measures the Fokker–Planck residual of a system's groups, and improves their maps. */
export class Fitter {
  constructor(
    readonly system: StateSpace,
    readonly solver: MapSolver,
    private readonly kernel: ResidualKernel,
    readonly tick: Tick,
  ) {}

  refined(): Fitter | undefined {
    const solver = this.solver.refined?.();
    return solver && new Fitter(this.system, solver, this.kernel, this.tick);
  }

  /** Whether a variable's map is fitted. A filter's states are exactly Gaussian. */
  isFree(variable: number): boolean {
    return variable < this.system.ownStates || variable >= this.system.names.length;
  }

  locals(state: Shaped, time?: number): LocalSystem[] {
    const equivalent = equivalentSystem(this.system, state.lines, time);
    return this.system.groups.map((group) => localSystem(this.system, group, state, equivalent, state.maps));
  }

  /** E[F²], in 1/s². */
  meanSquare(local: LocalSystem): number {
    const { nodes, weights } = nodeRule(this.solver.spacing / 4, { isOdd: this.system.isOdd, sharpen: false });
    const map = SplineMap.from(local.joint.maps[0], this.solver.spacing);
    return meanSquare(mapResidual(this.kernel, local, 0)(nodesOf(map, nodes), "value"), weights);
  }

  /** E[F²] of each group under Gaussian maps at these moments, or 0 where that is negligible or nothing varies. */
  gaussianSquares({ moments }: Solution, time?: number): number[] {
    const maps = gaussianMaps(this.system);
    return this.locals({ moments, maps, lines: linearize(this.system, moments, maps) }, time).map((local) => {
      const { mean, deviations } = local.joint;
      if (deviations.every((deviation, i) => deviation <= usableDeviation(0, mean[i]))) return 0;
      const square = this.meanSquare(local);
      return square <= (NEGLIGIBLE * local.rate) ** 2 ? 0 : square;
    });
  }

  /** The variables whose maps a stationary solution will fit, starting from this Gaussian one. */
  fittedVariables(gaussian: Solution): number[] {
    const squares = this.gaussianSquares(gaussian);
    return this.system.groups.flatMap(({ variables }, g) => variables.filter((v) => squares[g] > 0 && this.isFree(v)));
  }

  /** The maps after one pass over those of the `active` groups, with the moments and the normal correlations frozen. */
  async sweep(
    state: Shaped,
    active: readonly boolean[],
    aim: Omit<Aim, "isOdd">,
    time?: number,
  ): Promise<QuantileMap[]> {
    const { groups, isOdd } = this.system;
    const maps = state.maps.slice();
    for (const [g, local] of this.locals(state, time).entries()) {
      if (!active[g] || isTied(local)) continue;
      const { variables } = groups[g];
      for (const [free, variable] of variables.entries()) {
        if (!this.isFree(variable)) continue;
        const joint = { ...local.joint, maps: variables.map((each) => maps[each]) };
        const residual = mapResidual(this.kernel, { ...local, joint }, free);
        maps[variable] = this.solver.improve(residual, maps[variable], { ...aim, isOdd });
        await this.tick();
      }
    }
    return maps;
  }
}
