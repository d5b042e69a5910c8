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

/** By bisection, since a set shows nothing until the structure yields. */
export function bySearch(probe: Probe, beta: number, level: number): Gauge {
  return (delays) => {
    const farthest = Math.sqrt(beta * beta + BEYOND);
    const first = probe(
      delays,
      delays.map(() => farthest),
    );
    let betas = delays.map(() => (NEAREST + farthest) / 2);
    for (let k = 0, step = (farthest - NEAREST) / 4; k < HALVINGS; k++, step /= 2) {
      const values = probe(delays, betas);
      betas = betas.map((each, i) => each + (values[i] > level ? -step : step));
    }
    return betas.map((each, i) => (first[i] > level ? each * each : Infinity));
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
