// A few paths, each under a stronger load than the one before, show how strong a load makes the failure common, which
// outputs fail first, and which way the uncertain parameters push.
import { runPilot } from "../../../kernel/splitting.js";
import { isSymmetric } from "../../../model/mechanics.js";
import { denseOf, inner, solvePositive } from "../../../numerics/dense.js";
import { bisect } from "../../../numerics/roots.js";
import { median, sum, tabulate } from "../../../numerics/vector.js";
import { outputsWithPast, setOutputs } from "../../../simulation/sets.js";
import type { Simulator } from "../../../simulation/simulator.js";
import { swingOf, withSwing } from "./swings.js";
import { type Aim, candidatesOf, type Target, UNBOUNDED } from "./targets.js";

const PATHS = 64;
/** With uncertain parameters there are slopes to fit too. */
const PATHS_FOR_SLOPES = 256;
const [WEAKEST, STRONGEST] = [0.8, 8];
/** The amplitude at which about one path in five fails, over that at which half do: for a peak, and for one instant. */
const FOR_PEAK = 0.85;
const FOR_INSTANT = 0.55;
/** The reliability index of a failure, over the amplitude at which one path in five fails. */
const INDEX_PER_AMPLITUDE = 2.6;
/** A pilot path has run away once it is this many times as far out as the level. */
const RUNAWAY = 1.5;
const MOST_TARGETS = 6;
/** A target that governs less often than this, beside the one that governs most, is not forecast. */
const LEAST_SHARE = 0.3;

export interface Survey {
  readonly runs: number;
  /** The factor on the noise at which the failure is common, once the uncertain variables are at `tilt`. */
  readonly amplitude: number;
  readonly targets: readonly Target[];
  readonly tilt: readonly number[];
  /** For each uncertain variable, the rise of the amplitude's logarithm that has the same effect as a unit of it. */
  readonly slopes: readonly number[];
  /** The typical pace of a path that just fails. */
  readonly pace: number;
}

export function surveyRuns({ integrator }: Simulator): number {
  return integrator.uncertain > 0 ? PATHS_FOR_SLOPES : PATHS;
}

/** The slopes of y by the uncertain variables, over its slope by x. One that is within its noise is taken for zero. */
function relativeSlopes(x: readonly number[], uncertain: readonly Float64Array[], y: readonly number[]): number[] {
  const columns = [x.map(() => 1), x, ...tabulate(uncertain[0].length, (k) => uncertain.map((u) => u[k]))];
  const normal = denseOf(columns.length, columns.length, (i, j) => inner(columns[i], columns[j]));
  const right = columns.map((column) => inner(column, y));
  const fit = solvePositive(normal, right, 1e-9);
  const noise = Math.sqrt(Math.max(0, inner(y, y) - inner(fit, right)) / Math.max(1, y.length - fit.length) / y.length);
  return fit.slice(2).map((slope) => (Math.abs(slope) > 2 * noise && fit[1] > 0.05 ? slope / fit[1] : 0));
}

/** The uncertain variables of the likeliest failure, whose index is `index` when they are zero. */
function tiltOf(slopes: readonly number[], index: number): number[] {
  const steepness = Math.hypot(...slopes);
  if (steepness === 0) return [...slopes];
  const length = bisect((t) => t - steepness * index ** 2 * Math.exp(-2 * steepness * t), 0, index + 1);
  return slopes.map((slope) => (slope * length) / steepness);
}

export function survey(aim: Aim): Survey {
  const { simulator, timeline, substeps, strengths, seed, stream } = aim;
  const { steps } = timeline;
  const runs = surveyRuns(simulator);
  const candidates = candidatesOf(aim);
  const late = outputsWithPast(simulator, timeline);
  // The whole run stands in for a short window, unless the load is weaker by then, or sets may have been left.
  const isWhole = (late.length === 0 && strengths[timeline.from - 1] > 0.5) || timeline.until !== undefined;
  const isMirrored = isSymmetric(simulator.integrator.system.mechanics);
  const swings = late.map((j) => swingOf(simulator, candidates[j], j));
  const withSet = setOutputs(simulator, timeline);
  const span = Math.log(STRONGEST / WEAKEST);
  const logs = tabulate(runs - 1, (i) => Math.log(WEAKEST) + (span * (i + 0.5)) / (runs - 1));
  const [rest, ...paths] = runPilot(simulator.integrator, substeps, {
    ...{ seed, stream, firstPath: 0, spacing: 1, origins: [] },
    amplitudes: [0, ...logs.map(Math.exp)],
    tilt: tabulate(simulator.integrator.uncertain, () => 0),
    targets: [...candidates, ...swings].map((each) => ({
      ...each,
      from: isWhole ? 0 : each.from,
      absolute: each.absolute || isMirrored,
    })),
    observables: { features: [], energy: [] },
  }).paths;

  // How far each target went, as a fraction of the way from rest to its level.
  const ways = candidates.map(({ level }, j) => Math.max(level - rest.peaks[j], 1e-300));
  const fractions = paths.map(({ peaks }) => ways.map((way, j) => (peaks[j] - rest.peaks[j]) / way));
  const farthest = fractions.map((each) => each.reduce((a, b) => Math.max(a, b)));
  const isInstant = !isWhole && timeline.from >= steps - 1;
  const failing = farthest.filter((fraction) => fraction >= 1).length / paths.length;
  const critical = Math.log(STRONGEST) - failing * span;
  const nominal = (isInstant ? FOR_INSTANT : FOR_PEAK) * Math.exp(critical);

  const slopes = relativeSlopes(
    logs,
    paths.map(({ uncertain }) => uncertain),
    farthest.map((fraction) => Math.log(Math.min(3, Math.max(0.03, fraction)))),
  );
  const tilt = tiltOf(slopes, INDEX_PER_AMPLITUDE * nominal);

  const marginal = [...paths.keys()]
    .sort((a, b) => Math.abs(logs[a] - critical) - Math.abs(logs[b] - critical))
    .slice(0, paths.length >> 2);
  const outputs = simulator.integrator.outputs.length;
  // A collapse adds nothing where an output has passed the threshold on the way to it.
  const isBehind = (i: number, j: number): boolean =>
    j >= outputs && fractions[i].some((each, k) => k < outputs && each >= 1);
  const nearness = (i: number, j: number): number =>
    isBehind(i, j) ? 0 : Math.max(0, Math.min(1, fractions[i][j]) / Math.min(1, farthest[i]));
  const shares = candidates.map((_, j) => Math.sqrt(sum(marginal.map((i) => nearness(i, j) ** 8 || 0))));
  const chosen = [...candidates.keys()]
    .sort((a, b) => shares[b] - shares[a])
    .filter((j, rank, [best]) => rank === 0 || (rank < MOST_TARGETS && shares[j] > LEAST_SHARE * shares[best]));
  const total = sum(chosen.map((j) => shares[j]));
  const boundOf = (k: number, way: number): number => {
    const typical = median(marginal.map((i) => Math.abs(paths[i].peaks[k] - rest.peaks[k])));
    return Math.min(UNBOUNDED, Math.abs(rest.peaks[k]) + RUNAWAY * Math.max(way, typical));
  };
  const targetsOf = (j: number): Target[] => {
    const share = total > 0 ? shares[j] / total : 1;
    const k = candidates.length + late.indexOf(j);
    const own = { ...candidates[j], bound: boundOf(candidates[j].isLate ? k : j, ways[j]), way: ways[j], share };
    if (!withSet.includes(j)) return [own];
    return withSwing([own, j], [{ ...swings[late.indexOf(j)], bound: boundOf(k, 0) }, k], [rest, ...paths]);
  };
  return {
    runs,
    amplitude: Math.max(1, nominal * Math.exp(-inner(slopes, tilt))),
    targets: chosen.flatMap(targetsOf),
    tilt,
    slopes,
    pace: median(marginal.map((i) => paths[i].pace)),
  };
}
