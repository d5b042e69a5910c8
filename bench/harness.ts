// Speeds are compared only within one run. Rivals take turns, so that a slow spell of the machine falls on all alike.

/** One way of doing a job. It returns the answer that is compared with the others'. */
export type Contender = () => number | Promise<number>;

export interface Timing {
  /** The fastest of the rounds, in ms. */
  readonly ms: number;
  readonly answer: number;
}

/** Times each contender, after one round to warm up. */
export async function race<Name extends string>(
  contenders: Record<Name, Contender>,
  rounds: number = 7,
): Promise<Record<Name, Timing>> {
  const timings = {} as Record<Name, Timing>;
  for (let round = 0; round <= rounds; round++) {
    for (const name of Object.keys(contenders) as Name[]) {
      const started = performance.now();
      const answer = await contenders[name]();
      const ms = performance.now() - started;
      timings[name] = { ms: round <= 1 ? ms : Math.min(ms, timings[name].ms), answer };
    }
  }
  return timings;
}

/** A measured ratio, and the goal for it if there is one. */
export interface Finding {
  readonly what: string;
  readonly ratio: number;
  readonly atLeast?: number;
  readonly atMost?: number;
  /** The times behind the ratio, and how the answers compare. */
  readonly detail: string;
}

export function meetsGoal({ ratio, atLeast = -Infinity, atMost = Infinity }: Finding): boolean {
  return ratio >= atLeast && ratio <= atMost;
}

export function findingLine(finding: Finding): string {
  const { what, ratio, atLeast, atMost, detail } = finding;
  const goal = atLeast !== undefined ? `at least ${atLeast}` : atMost !== undefined ? `at most ${atMost}` : "";
  return `${what}: ${ratio.toPrecision(3)}${goal && ` (goal: ${goal}, ${meetsGoal(finding) ? "met" : "MISSED"})`}\n    ${detail}`;
}

/** Stops the benchmark if two answers differ by more than a relative `tolerance`: a fast wrong answer is no result. */
export function agree(what: string, a: number, b: number, tolerance: number): string {
  if (!(Math.abs(a / b - 1) <= tolerance)) throw new Error(`The answers for ${what} disagree: ${a} and ${b}.`);
  return `${what} ${a.toPrecision(5)} and ${b.toPrecision(5)}`;
}
