import type { TimeHistoryResult } from "../../../methods/time-history/run.js";
import type { Result, Study } from "../../../study/study.js";
import { type Chart, history, isEmpty, pairs } from "../chart.js";
import { penAt } from "../pens.js";
import { fragilityChart } from "./fragility.js";
import { marginalCharts } from "./marginals.js";
import { identityOf, responseAxis, TIME } from "./subject.js";
import { tailCharts } from "./tail.js";
import { telmCharts } from "./telm.js";

function historyCharts(study: Study, results: readonly TimeHistoryResult[]): Chart[] {
  const lines = results.map(({ integrator, storey }, i) => ({
    label: `${integrator}${storey ? `, storey ${storey}` : ""}`,
    pen: { ...penAt(i), width: 1 },
    line: true,
  }));
  return [
    {
      name: "response",
      title: "Response",
      caption: "The response to the known load.",
      x: TIME,
      y: responseAxis(study),
      series: results.flatMap(({ dt, response }, i) =>
        response ? { ...lines[i], points: history(dt, response) } : [],
      ),
    },
    {
      name: "hysteresis",
      title: "Hysteresis",
      caption: "The spring's force against its deformation.",
      x: { label: "Deformation", unit: "m" },
      y: { label: "Force", unit: "N" },
      series: results.flatMap(({ hysteresis: loop }, i) =>
        loop ? { ...lines[i], points: pairs(loop.deformation, loop.force) } : [],
      ),
    },
  ];
}

/** The charts that belong to one result. Those of a method that ran more than once carry its number. */
function ownCharts(study: Study, result: Result, results: readonly Result[]): Chart[] {
  const { label } = identityOf(result, results);
  const alike = results.filter(({ method }) => method === result.method);
  const details =
    result.method === "telm"
      ? telmCharts(study, result)
      : result.method === "non-gaussian-linearization"
        ? marginalCharts(result)
        : [];
  const charts = [
    ...("fragility" in result && result.fragility
      ? [fragilityChart(study, result.method, label, result.fragility)]
      : []),
    ...details.map((chart) => (alike.length > 1 ? { ...chart, title: `${chart.title}: ${label}` } : chart)),
  ];
  const rank = alike.indexOf(result);
  return rank ? charts.map((chart) => ({ ...chart, name: `${chart.name}-${rank + 1}` })) : charts;
}

/** Every chart that the results have data for, with the answer first. */
export function studyCharts(study: Study, results: readonly Result[]): Chart[] {
  return [
    ...tailCharts(study, results),
    ...historyCharts(
      study,
      results.filter((result) => result.method === "time-history"),
    ),
    ...results.flatMap((result) => ownCharts(study, result, results)),
  ].filter((chart) => !isEmpty(chart));
}
