// The distributions that non-Gaussian linearization finds, each scaled to unit variance so that they share a plot.
import type { Marginal, NonGaussianLinearizationResult } from "../../../methods/linearization/results.js";
import { normalDensity } from "../../../numerics/normal.js";
import type { Study } from "../../../study/study.js";
import { type Chart, curve, pairs, type Series, sentences } from "../chart.js";
import { MOST_CURVES, penAt, REFERENCE } from "../pens.js";

/** The maps are drawn out to this ξ. */
const REACH: number = 4;

/** The response's own distribution, if the response is one of the states. */
export function responseMarginal(
  { structure, response }: Study,
  { states, marginals }: NonGaussianLinearizationResult,
): Marginal | undefined {
  if (!response || response.combination || (structure.type === "matrices" && structure.supports)) return undefined;
  const { type, storey, dof, element, state = 1 } = response;
  const name =
    type === "state"
      ? states[state - 1]
      : structure.type === "oscillator"
        ? type.replace("drift", "displacement")
        : `${type}${storey ?? dof ?? element ?? 1}`;
  return marginals.find((marginal) => marginal.state === name);
}

/** A marginal out to `REACH`, with zero mean and unit variance. */
function standardized(marginal: Marginal, { states, mean, covariance }: NonGaussianLinearizationResult): Marginal {
  const i = states.indexOf(marginal.state);
  const deviation = Math.sqrt(covariance[i][i]);
  const within = (list: readonly number[]): number[] => list.filter((_, k) => Math.abs(marginal.normal[k]) <= REACH);
  return {
    ...marginal,
    normal: within(marginal.normal),
    values: within(marginal.values).map((value) => (value - mean[i]) / deviation),
    density: within(marginal.density).map((density) => density * deviation),
  };
}

export function marginalCharts(result: NonGaussianLinearizationResult): Chart[] {
  if (result.marginals.length === 0) return [];
  const all = result.marginals.map((marginal) => standardized(marginal, result));
  const departure = ({ normal, values }: Marginal): number =>
    Math.max(...values.map((value, k) => Math.abs(value - normal[k])));
  const chosen = [...all].sort((a, b) => departure(b) - departure(a)).slice(0, MOST_CURVES);
  const shown = all.filter((marginal) => chosen.includes(marginal));
  const choice = all.length > shown.length && `Of ${all.length} states, the ${shown.length} least Gaussian are shown.`;
  const series = (xs: "normal" | "values", ys: "values" | "density", gaussian: (x: number) => number): Series[] => [
    { label: "Gaussian", pen: REFERENCE, points: curve(-REACH, REACH, gaussian), line: true },
    ...shown.map((each, i) => ({ label: each.state, pen: penAt(i), points: pairs(each[xs], each[ys]), line: true })),
  ];
  const state = { label: "Standardized state (y − mean)/σ" };
  return [
    {
      name: "non-gaussian-maps",
      title: "Non-Gaussian maps",
      caption: sentences("Each state as a function of a standard normal variable.", choice),
      x: { label: "Standard normal variable ξ" },
      y: state,
      series: series("normal", "values", (x) => x),
    },
    {
      name: "non-gaussian-densities",
      title: "Non-Gaussian densities",
      caption: sentences(`The density of each standardized state, out to ξ = ±${REACH}.`, choice),
      x: state,
      y: { label: "Probability density", log: true, decades: 7 },
      series: series("values", "density", normalDensity),
    },
  ];
}
