// Each burst of a load has a likeliest failure of its own shape, which no delay of another burst's design point comes near.
import { strengthsOf } from "../../simulation/strengths.js";
import type { Job } from "./sampler.js";

/** A burst reaches this part of the greatest strength, and between two the load falls to this part of the weaker. */
const BURST = 0.5;
const LULL = 0.5;

/** Whether the load comes in several bursts while a first passage is watched. */
export function hasBursts({ simulator, timeline }: Pick<Job, "simulator" | "timeline">): boolean {
  let [highest, lull] = [0, Infinity];
  return strengthsOf(simulator.loading)
    .slice(timeline.from, timeline.steps)
    .some((strength) => {
      highest = Math.max(highest, strength);
      if (highest >= BURST && strength <= LULL * highest) lull = Math.min(lull, strength);
      return strength >= BURST && lull <= LULL * strength;
    });
}
