// Which answers deserve a second look. The bounds here were chosen on random models other than those of the validation.
import type { Monitor } from "../../../model/monitor.js";
import { normalDensity } from "../../../numerics/normal.js";
import { setOutputs } from "../../../simulation/sets.js";
import type { FailureMode } from "../analysis.js";
import type { Part, Solution } from "../solution.js";
import { screen } from "./screen.js";

/** A search of more evaluations than this has met ridges or several summits. */
const HARD_SEARCH = 120;
/** The decades by which the paths may put TELM off. Their own reckoning is good to about 0.25. */
const MOST_EXCESS = 0.58;
/** Rice's and Vanmarcke's formulas typically add this many decades under hysteresis. */
const CROSSINGS = 0.25;
/** Noise that moves the response by more than this much β leaves too few paths near the threshold to tell. */
const MOST_SCATTER = 0.75;
/** Ways to pass are taken as independent, which may be wrong by as much as all of them are likelier than one. */
export const MOST_UNION: number = 4;
/** The system may put a way to pass at another time nearer than its design point by this much of β²/2. */
const MOST_EXTRAPOLATION = 0.7;
/** Collapse matters if its β is less than this much beyond that of the answer. */
const COLLAPSE_MARGIN = 1.5;
/** Past this β it matters only whether the probability is as negligible as it seems. */
const NEGLIGIBLE = 8;

/** Doubts that need no paths. */
export function isSuspect(
  { analysis, collapse }: Solution,
  { estimate, isCollapse }: Part,
  isLinear: boolean,
): boolean {
  const [main] = estimate.modes;
  if ((estimate.value ?? 0) > MOST_UNION * main.value) return true;
  if (isLinear) return false;
  const collapseBeta = collapse ? (collapse.estimate.modes[0]?.beta ?? collapse.estimate.clearRadius) : Infinity;
  const isHard = main.evaluations > HARD_SEARCH || analysis.searches.all.some(({ isRugged }) => isRugged);
  if (analysis.options.searched) return true;
  // A set may come from a rare yielding long before, of which neither the search nor a few paths see anything.
  const mayBeSet = setOutputs(main.state.shared, analysis.timeline).includes(main.output);
  return Boolean(isCollapse) || isHard || mayBeSet || collapseBeta < main.beta + COLLAPSE_MARGIN;
}

/** Whether paths can say anything of a way to pass. Near or below the mean a factor of ten is out of reach. */
export function isScreenable({ beta }: FailureMode): boolean {
  return beta > 0.1;
}

/** Whether a few paths around a design point disagree with the plane through it, or with its system. */
export async function failsScreen(mode: FailureMode, monitor: Monitor): Promise<boolean> {
  const { excess, atDesignPoint } = await screen(mode, monitor);
  const { crossing, passage, beta } = mode;
  if (beta > NEGLIGIBLE) return !(-excess < MOST_EXCESS);
  // Crossings are the density at the threshold times the mean outward speed, which a response left at a set has lost.
  const tooFast = crossing ? Math.log10(crossing.rate / normalDensity(crossing.level) / atDesignPoint.speed) : 0;
  const extrapolation = passage ? (beta ** 2 - passage.lowestLevel() ** 2) / 2 : 0;
  const isSound =
    -excess < MOST_EXCESS &&
    excess + (crossing ? Math.max(CROSSINGS, tooFast) : 0) < MOST_EXCESS &&
    atDesignPoint.deviation < MOST_SCATTER &&
    extrapolation < MOST_EXTRAPOLATION;
  return !isSound;
}
