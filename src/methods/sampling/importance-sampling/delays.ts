// How likely a failure is at each delay of a design point, from runs of its delayed copies.
import { LANES } from "../../../kernel/population.js";
import { tabulate } from "../../../numerics/vector.js";

/** The delays at which the design point is run. */
const PROBES = 3 * LANES;
/** The design point only guesses at other delays, so its odds are softened: their logarithm is multiplied by this. */
const SOFTENING = 0.3;
/** A set is sought between this β and one whose square is so much above the design point's, in so many halvings. */
const NEAREST = 1.5;
const BEYOND = 18;
const HALVINGS = 4;
/** A copy that gets this part of the way, and no further, is taken to fail at a β² so much above the design point's. */
const MUCH = 0.2;
const UNSURE = 10;

/** The most runs that the odds of one design point take, by the slope and by a search. */
export const SLOPE_RUNS: number = PROBES + LANES;
export const SEARCH_RUNS: number = (HALVINGS + 1) * SLOPE_RUNS;

/** Runs the design point at up to `LANES` delays, each scaled to the β beside it, and returns the paths' values. */
export type Probe = (delays: readonly number[], betas: readonly number[]) => number[];

/** For up to `LANES` delays, the square of the β at which each fails. */
type Gauge = (delays: readonly number[]) => number[];

/** From one run of each. `reached` is the part of the way to the threshold, which grows as this `power` of the load. */
export function bySlope(probe: Probe, beta: number, reached: (value: number) => number, power: number): Gauge {
  return (delays) =>
    probe(
      delays,
      delays.map(() => beta),
    )
      .map(reached)
      .map((part) => (part > 0 ? beta * beta * Math.max(0.8, part ** (-2 / power)) : Infinity));
}

/**
 * By bisection, since a set shows nothing until the structure yields. A larger swing may also yield back, so that no copy
 * passes. A delay at which one leaves much of the level counts all the same.
 */
export function bySearch(probe: Probe, beta: number, level: number): Gauge {
  return (delays) => {
    const farthest = Math.sqrt(beta * beta + BEYOND);
    const squares = delays.map(() => Infinity);
    let betas = delays.map(() => farthest);
    for (let k = 0, step = (farthest - NEAREST) / 2; k <= HALVINGS; k++, step /= 2) {
      betas = probe(delays, betas).map((value, i) => {
        if (value > level) squares[i] = Math.min(squares[i], betas[i] ** 2);
        if (value > MUCH * level) squares[i] = Math.min(squares[i], beta * beta + UNSURE);
        return betas[i] + (value > level || k === 0 ? -step : step);
      });
    }
    return squares;
  };
}

/** The odds of failing at each delay from `first` to `last`, beside those of the design point. */
export function oddsOver(first: number, last: number, beta: number, gauge: Gauge): number[] {
  const spacing = Math.ceil((last - first + 1) / PROBES);
  const lowest = Math.ceil(first / spacing);
  const delays = tabulate(Math.floor(last / spacing) - lowest + 1, (k) => spacing * (lowest + k));
  const odds = tabulate(Math.ceil(delays.length / LANES), (block) => delays.slice(block * LANES, (block + 1) * LANES))
    .flatMap(gauge)
    .map((square) => Math.exp(-0.5 * SOFTENING * (square - beta * beta)));
  return tabulate(
    last - first + 1,
    (k) => odds[Math.max(0, Math.min(odds.length - 1, Math.round((first + k) / spacing) - lowest))],
  );
}
