// The design point is where X is largest on the sphere of radius β, for the β that makes that value the threshold.
// The search climbs on the sphere by L-BFGS, and corrects the radius by Newton's method as it goes. On a sphere X is
// bounded and the climb needs no merit function, which keeps it steady on the ridges that |ẋ| puts in X.
import type { InverseHessian } from "../../numerics/lbfgs.js";
import { addScaled, dot, norm, scaled } from "../../numerics/vector.js";
import type { LimitState, Point } from "./limit-state.js";

/** When to stop. */
interface Accuracy {
  /** The relative gain in β that is no longer worth an evaluation. */
  readonly gain: number;
  /** The angle between u and ∇X, in rad, below which the predicted gain is believed. */
  readonly angle: number;
  /** The search has also ended when this many evaluations in a row gain no more than that each. */
  readonly patience: number;
}

const FINAL: Accuracy = { gain: 5e-5, angle: 0.025, patience: 6 };
/** For a point that only serves as the next one's start. */
const ROUGH: Accuracy = { gain: 5e-4, angle: 0.08, patience: 4 };

/** On a ridge, u and ∇X never align. The gradients from its two sides must still average to within this angle of u. */
const RIDGE_ANGLE = 0.2;

export type Outcome = { readonly point: Point } | { readonly failure: string };

export const OUT_OF_EVALUATIONS: Outcome = { failure: "The search for the design point used up its evaluations." };

/** dX/dβ along the ray through a point. */
export function radialSlope({ u, gradient }: Point): number {
  return dot(gradient, u) / norm(u);
}

/** The distance from the origin at which the ray through `point` meets X = x, to first order. */
export function distanceAlongRay(point: Point, threshold: number): number {
  return norm(point.u) + (threshold - point.value) / radialSlope(point);
}

/** The part of a vector that is perpendicular to u, in place. */
function alongSphere(vector: Float64Array, u: Float64Array): Float64Array {
  return addScaled(vector, -dot(vector, u) / dot(u, u), u);
}

/** The shortest vector on the segment between two. */
function shortestBetween(a: Float64Array, b: Float64Array): Float64Array {
  const span = addScaled(b.slice(), -1, a);
  return addScaled(a.slice(), Math.min(1, Math.max(0, -dot(a, span) / dot(span, span) || 0)), span);
}

/** One side of the mean: `side` is 1 for thresholds above it, and −1 below. */
export class Search {
  /** The shortest average of the gradients along the sphere since the last real gain. */
  private average: Float64Array = new Float64Array();

  constructor(
    private readonly state: LimitState,
    private readonly side: number,
    private readonly hessian: InverseHessian,
  ) {}

  /** The gradient of side · X along the sphere. */
  private ascent({ u, gradient }: Point): Float64Array {
    const ascent = alongSphere(scaled(this.side, gradient), u);
    this.average = this.average.length ? shortestBetween(this.average, ascent) : ascent;
    return ascent;
  }

  /**
   * A point at `radius`, in the direction u + t · step, that meets the weak Wolfe conditions. They make the search
   * cross a ridge instead of stopping short of it, which is how BFGS learns that the ridge is there.
   */
  private async lineSearch(
    from: Point,
    ascent: Float64Array,
    step: Float64Array,
    radius: number,
  ): Promise<[Point, Float64Array] | undefined> {
    const level = this.side * (from.value + radialSlope(from) * (radius - norm(from.u)));
    const rate = dot(ascent, step);
    const longest = (0.5 * radius) / norm(step);
    let [low, high] = [0, Infinity];
    let found: [Point, Float64Array] | undefined;
    for (let tries = 0, length = Math.min(1, longest); tries < 8; tries++) {
      const direction = addScaled(from.u.slice(), length, step);
      const trial = await this.state.at(scaled(radius / norm(direction), direction));
      const rise = this.side * trial.value - level;
      const there = Number.isNaN(rise) ? ascent : this.ascent(trial);
      if (rise > 1e-4 * length * rate) {
        found = [trial, there];
        if (dot(there, step) < 0.9 * rate || length >= longest) break;
        low = length;
      } else {
        high = length;
      }
      // With nothing gained yet, the top of the parabola through what is known; otherwise bisect or go farther.
      const top = Math.min(0.5, Math.max(0.1, (0.5 * rate * length) / (rate * length - rise) || 0.25));
      length = low === 0 ? top * length : Math.min(longest, high === Infinity ? 3 * length : (low + high) / 2);
    }
    return found;
  }

  /** Climbs from `start`: roughly and on its own sphere or, given a threshold, to that threshold's design point. */
  async climb(start: Point, threshold: number | undefined, lastEvaluation: number): Promise<Outcome> {
    const { state, side, hessian } = this;
    const accuracy = threshold === undefined ? ROUGH : FINAL;
    const farthest = 2 * norm(start.u) + 2;
    this.average = new Float64Array();
    let point = start;
    let ascent = this.ascent(point);
    let mark = { evaluations: state.evaluations, gained: 0 };
    let isStuck = false;
    while (point.slope > 0 && !Number.isNaN(point.value) && norm(point.u) < farthest) {
      const { u } = point;
      const radius = norm(u);
      const slope = Math.max(side * radialSlope(point), 0.2 * point.slope);
      const angle = Math.atan2(norm(ascent), side * radialSlope(point));
      const step = alongSphere(hessian.times(scaled(radius / slope, ascent)), u);
      // Both are fractions of the radius: what the climb still promises, and how far the threshold is.
      const gain = (0.5 * dot(ascent, step)) / (slope * radius);
      const gap = threshold === undefined ? 0 : (side * (threshold - point.value)) / (slope * radius);

      const idle = state.evaluations - mark.evaluations;
      const isSettled = isStuck || (idle >= accuracy.patience && mark.gained < accuracy.gain * idle);
      const isOnRidge = isSettled && (threshold === undefined || norm(this.average) < RIDGE_ANGLE * slope);
      const isAtTop = isOnRidge || (angle < accuracy.angle && gain < accuracy.gain);
      if (isAtTop && Math.abs(gap) < 1e-3 && side * radialSlope(point) > 0) return { point };
      if (isStuck && Math.abs(gap) < 1e-3) return { failure: "The search for the design point stalled." };
      if (state.evaluations >= lastEvaluation) return OUT_OF_EVALUATIONS;

      // A small change of radius rides along with the step. A large one would drown the line search, so it goes alone.
      const next = radius * (1 + Math.max(-0.3, Math.min(0.3, gap)));
      const isFar = Math.abs(gap) > 1e-3 && (isAtTop || isStuck || gap * gap > 2 * gain);
      if (isFar || point.substeps !== state.substeps) {
        point = await state.at(scaled(next / radius, u));
        ascent = this.ascent(point);
        mark.evaluations++;
        isStuck = false;
        continue;
      }
      const found = await this.lineSearch(point, ascent, step, gap * gap < 0.1 * gain ? next : radius);
      if (!found) {
        isStuck = hessian.isIdentity;
        hessian.forget(0);
        continue;
      }
      const moved = alongSphere(addScaled(found[0].u.slice(), -1, u), u);
      hessian.update(moved, scaled(radius / slope, addScaled(ascent.slice(), -1, found[1])));
      const rise = side * (found[0].value - point.value - radialSlope(point) * (norm(found[0].u) - radius));
      [point, ascent] = found;
      mark.gained += rise / (slope * radius);
      if (mark.gained > accuracy.gain * Math.max(accuracy.patience, state.evaluations - mark.evaluations)) {
        mark = { evaluations: state.evaluations, gained: 0 };
        this.average = ascent;
      }
    }
    return {
      failure: Number.isNaN(point.value)
        ? "The response blows up on the way to the threshold."
        : "The response does not seem able to reach the threshold.",
    };
  }
}
