// The design points of one response lie on a curve that starts at the origin. It is followed outward in long strides,
// and the thresholds that it passes on the way are then searched side by side, each from its place on the curve.
import type { InverseHessian } from "../../../numerics/lbfgs.js";
import { scaled, sum, tabulate } from "../../../numerics/vector.js";
import { STREAMS } from "../../../simulation/streams.js";
import { type Accuracy, type Budget, CLOSE, Climb, COARSE, FAILURES, type Outcome, ROUGH, type Top } from "./climb.js";
import { type Task, together, widthFor } from "./lanes.js";
import type { LimitState, Point } from "./limit-state.js";
import { blend, toRadius } from "./vectors.js";

/**
 * A stride in β is half of the linear structure's β for the farthest goal, within these bounds, or half of the β reached.
 * So a search takes the same course whatever the scale of the load.
 */
const STRIDES = [0.5, 2.5];
/** A stride that fails is halved, down to this fraction. */
const SHORTEST_STRIDE = 1 / 16;
/** Past this β, where Φ(−β) is far below the smallest double, a threshold that is not yet in sight is given up. */
const FARTHEST = 100;
/** A response whose slope at rest would put a threshold at this β does not move until something yields or closes. */
const FLAT = 1e6;
/** The L-BFGS pairs that a climb hands on to its neighbours. */
const CARRIED = 6;
/** A climb of more evaluations than this is checked by restarts. */
const HARD_CLIMB = 25;
const RESTARTS = 4;
/** The strides of a second opinion, as a fraction of the usual ones. */
const CREEP = 0.3;
/** From this many goals on, the strides only map the curve, and are this fraction as long. */
const FEW = 6;
const SHORTER = 0.6;
/** Summits this far apart in β, or less, give a close start to whatever lies between. */
const NEAR = 1.6;

const TOO_FAR = `The response does not reach the threshold within β = ${FARTHEST}.`;
export const NO_DEPENDENCE: string = "The response at this time does not depend on the excitation.";

/** A level of X whose design point is wanted. */
export interface Goal {
  readonly level: number;
  readonly budget: Budget;
  /** The design point of a problem much like this one. */
  readonly start?: Float64Array;
  /** The β past which the answer no longer matters. */
  horizon(): number;
  /** Is told the outcome, once. */
  settle(outcome: Outcome): void;
}

/** A point of the curve, and what the climb to it learned. */
interface Summit {
  readonly point: Point;
  readonly hessian?: InverseHessian;
}

/** The design points on one side of the mean: `side` is 1 above it, and −1 below. */
export class Continuation {
  /** The origin, and then the summits so far, by radius. */
  private readonly curve: Summit[];
  /** Summits nearer than this lie on another branch than the last, and would mislead an extrapolation. */
  private branchStart: number = 0;
  /** Whether a climb has been very long, or a restart has beaten it by more than 1% of β. */
  isRugged: boolean = false;
  /** Whether a climb has been hard since the last second opinion. */
  private isInDoubt: boolean = false;

  constructor(
    private readonly state: LimitState,
    private readonly origin: Point,
    private readonly side: number,
    private readonly accuracy: Accuracy,
    /** Whether this is itself a second opinion, in short strides. */
    private readonly isCreeping: boolean = false,
  ) {
    this.curve = [{ point: origin }];
  }

  /** How far a level lies beyond a point, in units of X. */
  private beyond(point: Point, level: number): number {
    return this.side * (level - point.value);
  }

  /** How fast the response grows with β at a point of the curve. */
  private growth(point: Point): number {
    return point === this.origin ? point.slope : Math.max(this.side * point.radialSlope, 0.2 * point.slope);
  }

  private isFlat(level: number): boolean {
    return this.beyond(this.origin, level) > FLAT * this.origin.slope;
  }

  /** A radius within which a level lies beyond reach, judging by a summit. The response may grow faster farther out. */
  private clearBeyond(point: Point, level: number): number {
    const gap = this.beyond(point, level) / this.growth(point);
    return gap > 0 ? point.radius + Math.min(0.4 * gap, 0.25 * point.radius) : 0;
  }

  /** The same, by all the summits. */
  clearRadius(level: number): number {
    return Math.max(...this.curve.map(({ point }) => this.clearBeyond(point, level)));
  }

  /** A point at `radius` along the gradient of a random path, which is driven harder for each `index`. */
  private *randomStart(index: number, amplitude: number, radius: number, budget: Budget): Task<Point | undefined> {
    const { state } = this;
    const draw = { seed: 0, stream: STREAMS.pilot, firstPath: index, paths: 1 };
    const noise = scaled(amplitude, state.shared.normals(draw, this.origin.u.length));
    const { gradient, slope, value } = yield* state.evaluate(noise, budget);
    if (Number.isNaN(value) || slope === 0) return undefined;
    return yield* state.evaluate(scaled((this.side * radius) / slope, gradient), budget);
  }

  private highest(points: readonly (Point | undefined)[]): Point | undefined {
    return points.reduce(
      (best, point) => (point && this.beyond(best ?? this.origin, point.value) > 0 ? point : best),
      undefined,
    );
  }

  /** Where the origin shows no way up, random paths may. */
  private *firstSlope({ level, budget }: Goal): Task<Point | undefined> {
    for (let radius = 3; radius < 20; radius *= 2) {
      const starts = tabulate(2 * RESTARTS, (i) => this.randomStart(i, (radius / 3) * (1 + 0.25 * i), radius, budget));
      const best = this.highest(yield* together(starts));
      if (best && this.beyond(best, level) < FLAT * best.slope) return best;
    }
    return undefined;
  }

  /** A start `stride` beyond a summit, on the line through it and an earlier one. */
  private *extrapolate(last: Point, stride: number, budget: Budget): Task<Point> {
    const { state, side } = this;
    const { u, value, gradient, slope } = last;
    const radius = last.radius + stride;
    if (last === this.origin) return yield* state.evaluate(scaled((side * radius) / slope, gradient), budget);
    const outward = scaled(radius / last.radius, u);
    // A line through two close points would mostly extend their error.
    const farthest = last.radius - Math.max(0.5 * stride, 0.01 * radius);
    const anchor = this.curve.filter(({ point }) => point.radius < farthest).at(-1)?.point;
    if (!anchor || anchor.radius <= this.branchStart) return yield* state.evaluate(outward, budget);
    const reach = stride / (last.radius - anchor.radius);
    const extended = yield* state.evaluate(toRadius(blend(1 + reach, u, -reach, anchor.u), radius), budget);
    // Where the line of design points bends sharply, going straight outward is better.
    if (side * (extended.value - value) > 0.5 * stride * this.growth(last)) return extended;
    const straight = yield* state.evaluate(outward, budget);
    return side * (straight.value - extended.value) < 0 ? extended : straight;
  }

  /** A start for a level between those of two summits. Its radius follows a cubic with the slopes at both. */
  private interpolate(inner: Point, outer: Point, level: number): Float64Array {
    if (inner === this.origin && this.isFlat(level))
      return scaled(Math.max(0.5, 1 + this.beyond(outer, level) / (this.growth(outer) * outer.radius)), outer.u);
    const [rise, span] = [this.beyond(inner, outer.value), outer.radius - inner.radius];
    const t = this.beyond(inner, level) / rise;
    const [first, second] = [inner, outer].map((point) => Math.min(3, rise / (span * this.growth(point))));
    const along = t * t * (3 - 2 * t) + t * (1 - t) * ((1 - t) * first - t * second);
    const direction =
      inner === this.origin
        ? blend((this.side * (1 - along)) / inner.slope, inner.gradient, along / outer.radius, outer.u)
        : blend((1 - along) / inner.radius, inner.u, along / outer.radius, outer.u);
    return toRadius(direction, inner.radius + along * span);
  }

  /**
   * A hard climb is a sign of several summits. This one is compared with rough climbs that start along the gradients of
   * random paths, and with one that follows the curve from the origin in short strides. It gives way to the nearest.
   */
  private *secondOpinion(top: Top, level: number, budget: Budget): Task<Outcome> {
    const { state, side } = this;
    const { point } = top;
    // A climb counts its own evaluations to tell when it has settled, so each has an account of its own.
    const share = (budget.most - budget.evaluations) / (RESTARTS + 3);
    const accounts = tabulate(RESTARTS + 1, (i) => ({ evaluations: 0, most: i < RESTARTS ? share : 2 * share }));
    const rivals = yield* together(
      accounts.map((own, i) => (i < RESTARTS ? this.restart(i, point.radius, level, own) : this.creep(level, own))),
    );
    budget.evaluations += sum(accounts.map(({ evaluations }) => evaluations));
    const distance = (each: Point): number => each.radius + Math.max(0, this.beyond(each, level)) / this.growth(each);
    const best = rivals.reduce<Point>((a, b) => (b && distance(b) < distance(a) ? b : a), point);
    if (best === point) return top;
    const outcome = yield* new Climb(state, side, budget).from(best, this.accuracy, level);
    const isRival = distance(best) < 0.99 * point.radius;
    this.isRugged ||= isRival;
    if ("failure" in outcome) return isRival ? outcome : top;
    if (outcome.point.radius > point.radius) return top;
    this.branchStart = Math.max(this.branchStart, 0.999 * outcome.point.radius);
    return outcome;
  }

  /** The top of a climb from the gradient of a random path or, if it is cut short, a point that it found past the level. */
  private *restart(index: number, radius: number, level: number, budget: Budget): Task<Point | undefined> {
    const start = budget.most > 2 ? yield* this.randomStart(index, 0.5 + 0.5 * index, radius, budget) : undefined;
    if (!start) return undefined;
    const climb = new Climb(this.state, this.side, budget);
    const outcome = yield* climb.from(start, ROUGH, level, true);
    if ("point" in outcome) return outcome.point;
    return climb.nearby.filter((each) => this.beyond(each, level) <= 0).at(-1);
  }

  /** A long stride can slip by a whole cycle where the frequency depends on the amplitude. Short ones keep the phase. */
  private *creep(level: number, budget: Budget): Task<Point | undefined> {
    if (this.isFlat(level)) return undefined;
    let reached: Outcome | undefined;
    const settle = (outcome: Outcome): void => {
      reached = outcome;
    };
    const careful = new Continuation(this.state, this.origin, this.side, ROUGH, true);
    yield* careful.reach([{ level, budget, horizon: () => FARTHEST, settle }]);
    return reached && "point" in reached ? reached.point : undefined;
  }

  /** Climbs as `Climb.from` does. The curve gains the summit. */
  private *climb(
    start: Point,
    from: Summit | undefined,
    budget: Budget,
    accuracy: Accuracy,
    level: number,
    staysPut: boolean = false,
  ): Task<Outcome> {
    const before = budget.evaluations;
    const climb = new Climb(this.state, this.side, budget, from?.hessian?.newest(CARRIED));
    let outcome = yield* climb.from(start, accuracy, level, staysPut);
    const length = budget.evaluations - before;
    if ("failure" in outcome) return outcome;
    this.isRugged ||= length > 4 * HARD_CLIMB;
    this.isInDoubt ||= length > HARD_CLIMB;
    if (this.isInDoubt && !staysPut && !this.isCreeping) {
      this.isInDoubt = false;
      outcome = yield* this.secondOpinion(outcome, level, budget);
    }
    if ("point" in outcome) {
      // A short climb has learned little, and shares its neighbour's pairs to save memory.
      const hessian = accuracy === CLOSE ? from?.hessian : climb.hessian.newest(CARRIED);
      this.curve.push({ point: outcome.point, hessian });
      this.curve.sort((a, b) => a.point.radius - b.point.radius);
    }
    return outcome;
  }

  /** The summit with the highest response, among those within a radius. */
  private front(within: number = Infinity): Summit {
    return this.curve.reduce((best, each) =>
      each.point.radius < within && this.beyond(best.point, each.point.value) > 0 ? each : best,
    );
  }

  /**
   * Follows the curve outward from a summit until it has passed every goal, and settles those on which it lands or
   * gives up. Goals are nearest first; those passed on the way are returned.
   */
  private *march(goals: readonly Goal[], from: Summit): Task<Goal[]> {
    const passed: Goal[] = [];
    let ahead = [...goals];
    const linear = this.beyond(this.origin, goals.at(-1)?.level ?? 0) / this.origin.slope;
    const usual = Math.max(STRIDES[0], Math.min(STRIDES[1], 0.5 * linear));
    const isDense = goals.length >= FEW;
    const onTheWay = this.accuracy === ROUGH && !this.isCreeping && !isDense ? COARSE : ROUGH;
    const settle = (which: (goal: Goal) => boolean, outcome: Outcome): void => {
      for (const goal of ahead.filter(which)) goal.settle(outcome);
      ahead = ahead.filter((goal) => !which(goal));
    };
    for (let summit = from, caution = 1; ; ) {
      const last = summit.point;
      passed.push(...ahead.filter(({ level }) => this.beyond(last, level) <= 0));
      ahead = ahead.filter(({ level }) => this.beyond(last, level) > 0);
      settle((goal) => last.radius > FARTHEST || this.clearBeyond(last, goal.level) > goal.horizon(), {
        failure: TOO_FAR,
      });
      if (ahead.length === 0) return passed;

      const stride = caution * (this.isCreeping ? CREEP : isDense ? SHORTER : 1) * Math.max(usual, 0.5 * last.radius);
      const gapOf = ({ level }: Goal): number => this.beyond(last, level) / this.growth(last);
      const inReach = ahead.filter((goal) => gapOf(goal) <= 1.3 * stride);
      const target = isDense && inReach.length < ahead.length ? undefined : inReach.at(-1);
      const payer = target ?? inReach.at(-1) ?? ahead[0];
      const { budget } = payer;
      // Once a whole budget has gone on one climb, the goals beyond would only repeat it. A rough search stops sooner.
      const isLastTry = !target && (this.accuracy === ROUGH || budget.evaluations < 0.25 * budget.most);
      const start =
        last === this.origin && this.isFlat(payer.level)
          ? yield* this.firstSlope(payer)
          : yield* this.extrapolate(last, target ? gapOf(target) : stride, budget);
      const accuracy = target ? this.accuracy : onTheWay;
      const outcome = start
        ? yield* this.climb(start, summit, budget, accuracy, (target ?? ahead[ahead.length - 1]).level, !target)
        : { failure: NO_DEPENDENCE };
      if ("point" in outcome) {
        summit = this.curve.find(({ point }) => point === outcome.point) as Summit;
        settle((goal) => goal === target, outcome);
        caution = Math.min(1, 2 * caution);
      } else if (budget.evaluations >= budget.most) {
        settle((goal) => goal === payer || (isLastTry && this.side * (goal.level - payer.level) > 0), outcome);
      } else {
        summit = { point: last };
        caution *= 0.5 * Math.min(1, gapOf(payer) / stride);
        if (caution < SHORTEST_STRIDE || !start) settle(() => true, outcome);
      }
    }
  }

  /** The summits on the two sides of a level that the curve has passed. */
  private bracket(level: number): [Summit, Summit] {
    const outer = this.curve.find(({ point }) => this.beyond(point, level) <= 0) as Summit;
    return [this.front(outer.point.radius), outer];
  }

  private *between(goal: Goal): Task<void> {
    const { level, budget } = goal;
    const [inner, outer] = this.bracket(level);
    const start = yield* this.state.evaluate(this.interpolate(inner.point, outer.point, level), budget);
    const isInner = this.beyond(inner.point, level) < -this.beyond(outer.point, level);
    const isClose = this.accuracy !== ROUGH && outer.point.radius - inner.point.radius < NEAR;
    let outcome = yield* this.climb(start, isInner ? inner : outer, budget, isClose ? CLOSE : this.accuracy, level);
    if ("failure" in outcome && budget.evaluations < budget.most)
      outcome = yield* this.climb(outer.point, undefined, budget, this.accuracy, level);
    goal.settle(outcome);
  }

  /** Climbs straight from a given start. A goal that is not reached so is returned. */
  private *fromStart(goal: Goal): Task<Goal[]> {
    const { start, level, budget } = goal;
    const outcome = start && (yield* this.polish(start, level, budget));
    if (!outcome || "failure" in outcome) return [goal];
    goal.settle(outcome);
    return [];
  }

  /** Searches from a point that is already close, such as a design point found with fewer sub-steps. */
  *polish(u: Float64Array, level: number, budget: Budget, accuracy: Accuracy = this.accuracy): Task<Outcome> {
    return yield* this.climb(yield* this.state.evaluate(u, budget), undefined, budget, accuracy, level);
  }

  /** Settles every goal. */
  *reach(goals: readonly Goal[]): Task<void> {
    const width = widthFor(this.origin.u.length);
    const sorted = [...goals].sort((a, b) => this.side * (a.level - b.level));
    const cold = yield* together(
      sorted.map((goal) => this.fromStart(goal)),
      width,
    );
    let left = yield* this.march(cold.flat(), this.front());
    // Every third first, so that the others start from close neighbours.
    for (let spacing = 3 ** Math.floor(Math.log(left.length / FEW) / Math.log(3)); left.length > 0; spacing /= 3) {
      const isNow = (_: Goal, i: number): boolean => spacing <= 1 || i % spacing === Math.floor(spacing / 2);
      yield* together(
        left.filter(isNow).map((goal) => this.between(goal)),
        width,
      );
      left = left.filter((goal, i) => !isNow(goal, i));
    }
  }
}

/** Whether a failure shows that there is no design point that matters, and not just that none was found. */
export function isUnreachable(failure: string): boolean {
  return [FAILURES.unreachable, FAILURES.collapses, NO_DEPENDENCE, TOO_FAR].includes(failure);
}
