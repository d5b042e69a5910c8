import type { Event } from "../../../model/problem.js";
import type { Outcome } from "../answer.js";
import { barrierIndex } from "../rows.js";
import type { Fitter } from "./fitter.js";
import type { Fitted } from "./stationary.js";

/** Above this misfit, tails have been seen to be wrong by a factor of several. */
const DEPENDABLE_MISFIT = 0.01;
const SHARPENED_REACH = 7.5;

/** Plain sentences on each reason to doubt a converged answer. */
export function cautionsOf(fitter: Fitter, fitted: Fitted, { time, instants }: Outcome, event?: Event): string[] {
  const { groups, names } = fitter.system;
  if (groups.length === 0) return [];
  const cautions: string[] = [];
  if (!(fitted.misfit <= DEPENDABLE_MISFIT)) {
    cautions.push(
      `The misfit M is ${fitted.misfit.toPrecision(2)}, so the tails are not dependable: probabilities can be wrong by a factor of ten or more, and standard deviations by 10%, or 40% for a sharp yield point. Check them by simulation.`,
    );
  }
  if (groups[0].variables.length < names.length) {
    cautions.push(
      "Each nonlinear element's states were fitted as a group, with the other states taken as Gaussian. The misfit does not measure that approximation, so the tails are not dependable until checked by simulation.",
    );
  }
  if (time !== undefined) {
    cautions.push(
      "The transient form assumes that the distribution changes as a Gaussian one would, so its tails are not dependable while the response builds up or dies away.",
    );
  }
  if (fitter.locals(fitted, time).some(({ joint }) => joint.repair > 1e-4)) {
    cautions.push("No Gaussian copula gives these maps their correlations, so the nearest one was used.");
  }
  const reach = fitted.sharpened ? SHARPENED_REACH : fitter.solver.reach;
  const nearest = (threshold: number): number =>
    instants.reduce((least, instant) => Math.min(least, barrierIndex(instant, threshold)), Infinity);
  const beyond = event?.thresholds.filter((threshold) => nearest(threshold) > reach) ?? [];
  if (beyond.length > 0) {
    cautions.push(
      `The maps are fitted out to β = ${reach}, so the answers from ${Math.min(...beyond)} up are extrapolated.`,
    );
  }
  return cautions;
}
