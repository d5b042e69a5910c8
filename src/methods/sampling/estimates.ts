import { failedRow, withBeta } from "../../model/results.js";
import type { Timeline } from "../../simulation/timeline.js";
import type { TargetedRow } from "./results.js";

/** The runs of the structure that are still allowed. The samplers of one job draw on the same one. */
export class Budget {
  spent: number = 0;

  constructor(readonly total: number) {}

  get left(): number {
    return Math.max(0, this.total - this.spent);
  }

  /** Why a row has no answer, when this has run out. */
  reason(cov: number): string {
    return `The budget of ${this.total} runs ran out before the c.o.v. reached ${cov}. Raise "maxSamples" or "cov".`;
  }
}

export const STOPPED: string = "The run was stopped before this threshold was done.";

export const UNCOUNTABLE: string = "Some paths collapsed, so their crossings cannot be counted.";

/** A mean of scores, and how well it is known. */
export interface Estimate {
  readonly mean: number;
  readonly cov: number;
  /** The interval's half-width in standard errors. */
  readonly quantile: number;
  /** A factor on the upper half's. Defaults to 1. */
  readonly lean?: number;
  /** How many independent trials lie behind it, at the least. */
  readonly trials: number;
}

/** The c.o.v. of a mean of `count` independent terms, from their sum and the sum of their squares. */
export function covOf(sum: number, squares: number, count: number): number {
  return sum > 0 && count > 1 ? Math.sqrt(Math.max(0, (count * (squares / sum)) / sum - 1) / (count - 1)) : Infinity;
}

/**
 * The row of an estimate; with a `reason`, one that did not converge. The interval is made in the logarithm,
 * since such estimates are skewed: they fall a little short more often than they overshoot.
 */
export function estimateRow(
  threshold: number,
  { mean, cov, quantile, lean = 1, trials }: Estimate,
  { type }: Timeline,
  dt: number,
  reason?: string,
): TargetedRow {
  const isRate = type === "crossing-rate";
  const limited = (value: number): number => (isRate ? value / dt : Math.min(1, value));
  // Near 1 there is little or no scatter, but n trials that all pass still leave room for 3.7/n that would not.
  const interval = [
    limited(mean * Math.exp(-Math.max(quantile * cov, 3.7 / trials))),
    limited(mean * Math.exp(lean * quantile * cov)),
  ] as const;
  if (reason !== undefined) {
    const isKnown = mean > 0 && Number.isFinite(interval[1] + cov);
    return {
      ...failedRow(threshold, reason, isRate),
      ...(isKnown && { provisional: { estimate: limited(mean), cov, interval } }),
    };
  }
  return { threshold, ...(isRate ? { rate: limited(mean) } : withBeta(limited(mean))), cov, interval, converged: true };
}

/**
 * Thresholds that were sampled apart can come out of order by chance. Neighbours that do are given their common
 * weighted mean, and intervals that reach it.
 */
export function inFallingOrder<R extends TargetedRow>(rows: readonly R[]): R[] {
  const usable = rows
    .filter((row) => row.probability && row.cov !== undefined)
    .sort((a, b) => a.threshold - b.threshold);
  const pools: { members: R[]; log: number; weight: number }[] = [];
  for (const row of usable) {
    let pool = {
      members: [row],
      log: Math.log(row.probability as number),
      weight: 1 / Math.max(row.cov as number, 1e-6) ** 2,
    };
    for (let last = pools.at(-1); last && last.log < pool.log; last = pools.at(-1)) {
      const weight = last.weight + pool.weight;
      pool = {
        members: [...last.members, ...pool.members],
        log: (last.weight * last.log + pool.weight * pool.log) / weight,
        weight,
      };
      pools.pop();
    }
    pools.push(pool);
  }
  return rows.map((row) => {
    const pool = pools.find(({ members }) => members.length > 1 && members.includes(row));
    if (!pool || !row.interval) return row;
    const probability = Math.exp(pool.log);
    return {
      ...row,
      ...withBeta(probability),
      interval: [Math.min(row.interval[0], probability), Math.max(row.interval[1], probability)],
    };
  });
}
