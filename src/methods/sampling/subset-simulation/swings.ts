// A set shows nothing until the structure yields, so chains that follow the response alone have nothing to climb. A path's height
// is then the larger of its value and what its swing counts for. No path that passes is lost by that, whatever the swing's scale.
import type { Paths } from "../../../kernel/integrator.js";
import { whileMoving } from "../../../model/governing.js";
import { interpolate, tabulate } from "../../../numerics/vector.js";
import { firstStepOf, lateOutputs, setOutputs } from "../../../simulation/sets.js";
import type { Simulator } from "../../../simulation/simulator.js";
import { STREAMS } from "../../../simulation/streams.js";
import type { Timeline } from "../../../simulation/timeline.js";
import { collapseOutcome, type Lookout, type Outcome } from "../outcomes.js";
import type { Job } from "../sampler.js";

/** A load lasts while it is above this part of what it has been. */
const FADED = 0.5;
/** The paths that find the swings, each under a stronger load than the one before. */
export const GAUGE_PATHS: number = 64;
const [WEAKEST, STRONGEST] = [0.8, 8];

/** Rising swings of one output, from zero, and the heights that they count for. */
export interface Gauge {
  readonly swings: readonly number[];
  readonly heights: readonly number[];
}

/** While the load lasts, the chains find the sets by themselves. And a crossing needs a path's history. */
export function gaugedOutputs(simulator: Simulator, timeline: Timeline): number[] {
  const late = timeline.type === "crossing-rate" ? [] : lateOutputs(simulator, timeline, FADED);
  return late.length > 0 ? setOutputs(simulator, timeline).filter((output) => late.includes(output)) : [];
}

/** The same paths, with the swing of each gauged output as a further output. */
export function watchingSwings(simulator: Simulator, timeline: Timeline): Promise<Simulator> {
  const { setup, outputs } = simulator;
  const swings = gaugedOutputs(simulator, timeline).map((j) => whileMoving(outputs[j]));
  const firstSteps = outputs.map((_, j) => firstStepOf(simulator, timeline, j));
  return simulator.with({ ...setup, outputs: [...outputs, ...swings], firstSteps });
}

/** One for each swing of `watching`. A threshold counts for the least swing that has left the output past it. */
export function gaugesOf(
  { simulator, timeline, seed }: Job,
  watching: Simulator,
  thresholds: readonly number[],
): Gauge[] {
  const { dimension, loading } = simulator;
  const variables = simulator
    .normals({ seed, stream: STREAMS.pilot, firstPath: 0, paths: GAUGE_PATHS }, dimension)
    .map((u, i) =>
      i % dimension < loading.dimension
        ? u * WEAKEST * (STRONGEST / WEAKEST) ** (Math.floor(i / dimension) / GAUGE_PATHS)
        : u,
    );
  const run = watching.run(variables, { from: 0, absolute: timeline.absolute });
  const standing = tabulate(GAUGE_PATHS, (path) => path).filter((path) => !Number.isNaN(run.peak(path)));
  return gaugedOutputs(simulator, timeline).map((j, k) => {
    const [swings, heights] = [[0], [0]];
    for (const threshold of [Math.min(...thresholds), Math.max(...thresholds)]) {
      const passed = standing.filter((path) => run.peakOf(path, j) > threshold);
      const swing = Math.min(...passed.map((path) => run.peakOf(path, simulator.outputs.length + k)));
      if (!(threshold > 0 && swing > swings[swings.length - 1] && swing < Infinity)) continue;
      swings.push(swing);
      heights.push(threshold);
    }
    return { swings, heights };
  });
}

/** Past its last swing it goes on in proportion. */
function heightOf({ swings, heights }: Gauge, swing: number): number {
  const last = swings.length - 1;
  if (last === 0) return -Infinity;
  return interpolate(swings, heights, swing, (swing * heights[last]) / swings[last]);
}

/** For the paths of `watchingSwings`. */
export function swingLookout(
  watching: Simulator,
  { absolute }: Timeline,
  gauges: readonly Gauge[],
  skipsCollapse: boolean,
): Lookout {
  const own = watching.outputs.length - gauges.length;
  return {
    watch: { from: 0, absolute },
    outcome(paths: Paths, path: number): Outcome {
      if (Number.isNaN(paths.peak(path))) return collapseOutcome(skipsCollapse);
      let value = -Infinity;
      for (let j = 0; j < own; j++) value = Math.max(value, paths.peakOf(path, j));
      const height = gauges.reduce(
        (most, gauge, k) => Math.max(most, heightOf(gauge, paths.peakOf(path, own + k))),
        value,
      );
      return { value, height, history: undefined };
    },
  };
}
