import { denseOf, inner, solvePositive } from "./dense.js";

/** Anderson's acceleration of the fixed-point iteration x ← x + r(x). */
export class Anderson {
  private readonly points: (readonly number[])[] = [];
  private readonly residuals: (readonly number[])[] = [];

  /** `memory` earlier points are used, and `relaxation` is the share of the remaining residual that is added. */
  constructor(
    private readonly memory: number,
    private readonly relaxation: number,
  ) {}

  /** The step to take from x. `measure` is a linear map that brings the entries of a residual to like size. */
  step(
    x: readonly number[],
    residual: readonly number[],
    measure: (residual: readonly number[]) => number[],
  ): number[] {
    const changes = this.residuals.map((old) => measure(old.map((value, i) => residual[i] - value)));
    const lengths = changes.map((change) => Math.sqrt(inner(change, change)) || 1);
    const target = measure(residual);
    const normal = denseOf(changes.length, changes.length, (i, j) =>
      i === j ? 1 + 1e-8 : inner(changes[i], changes[j]) / (lengths[i] * lengths[j]),
    );
    const right = changes.map((change, k) => inner(change, target) / lengths[k]);
    const step = residual.map((value) => this.relaxation * value);
    solvePositive(normal, right, 1e-8).forEach((share, k) => {
      for (let i = 0; i < step.length; i++) {
        const moved = x[i] - this.points[k][i] + this.relaxation * (residual[i] - this.residuals[k][i]);
        step[i] -= (share / lengths[k]) * moved;
      }
    });
    this.points.unshift(x);
    this.residuals.unshift(residual);
    this.points.splice(this.memory);
    this.residuals.splice(this.memory);
    return step;
  }

  forget(): void {
    this.points.length = 0;
    this.residuals.length = 0;
  }
}
