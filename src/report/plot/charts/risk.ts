import type { IdaCurve, SeismicRiskResult, SeismicRiskRow } from "../../../methods/seismic-risk/results.js";
import { percentile } from "../../../model/profile.js";
import { normalTail } from "../../../numerics/normal.js";
import { evenlySpread } from "../../../numerics/vector.js";
import type { Study } from "../../../study/study.js";
import { distinctRiskRows, intensityName } from "../../seismic/names.js";
import { type Axis, type Chart, curve, type Point, pairs, type Series, sentences } from "../chart.js";
import { INK, MAIN, MODEL, MOST_CURVES, type Pen, penAt, REFERENCE } from "../pens.js";
import { responseAxis, thresholdText } from "./subject.js";

/** The most motions that are drawn, each with a line of its own. */
const MOST_MOTIONS = 50;

/** A row, as it is drawn in every chart. */
interface Drawn {
  readonly row: SeismicRiskRow;
  readonly label: string;
  readonly pen: Pen;
}

function fragilityChart({ levels, motions }: SeismicRiskResult, drawn: readonly Drawn[], x: Axis): Chart {
  const top = levels[levels.length - 1];
  return {
    name: "fragility-seismic-risk",
    title: "Fragility",
    caption: `Markers are the fractions of ${motions} motions that fail when each is scaled to that intensity. Lines are lognormal curves fitted by maximum likelihood.`,
    x: { ...x, include: [0] },
    y: { label: "Probability of failure", include: [0, 1] },
    series: drawn.flatMap(({ row: { failures, median, dispersion = 0 }, label, pen }): Series[] => {
      const points = levels.map((level, i) => ({ x: level, y: failures[i] / motions }));
      const fitted = median && curve(0, top, (level) => normalTail(Math.log(median / level) / dispersion));
      return [
        { pen, points: fitted || [], line: true },
        { label, pen, points, markers: true },
      ];
    }),
  };
}

function hazardChart({ hazard }: SeismicRiskResult, drawn: readonly Drawn[], x: Axis): Chart[] {
  if (!hazard) return [];
  const risks = drawn.flatMap(({ row: { median, annualRate, interval }, label, pen }): Series[] =>
    median && annualRate ? [{ label, pen, points: [{ x: median, y: annualRate, interval }], markers: true }] : [],
  );
  const pen = { colour: INK };
  return [
    {
      name: "hazard",
      title: "Hazard and risk",
      caption:
        "The line is the annual rate at which the intensity is passed at the site. A marker is an annual rate of failure, with its 95% interval, at the median of its fragility.",
      x: { ...x, log: true },
      y: { label: "Annual rate", unit: "1/year", log: true, decades: 10 },
      series: [{ label: "Hazard", pen, points: pairs(hazard.levels, hazard.rates), line: true }, ...risks],
    },
  ];
}

function disaggregationChart(drawn: readonly Drawn[], x: Axis): Chart {
  const halfBin = 10 ** (1 / 40);
  return {
    name: "risk-by-intensity",
    title: "Which intensities the risk comes from",
    caption: "Each step is the share of the annual rate that comes from motions in that range of intensity.",
    x: { ...x, log: true },
    y: { label: "Share of the annual rate", unit: "%", include: [0] },
    series: drawn.flatMap(({ row: { disaggregation }, label, pen }): Series[] => {
      if (!disaggregation) return [];
      const { levels, shares } = disaggregation;
      const tops = levels.flatMap((level, i) =>
        [level / halfBin, level * halfBin].map((x) => ({ x, y: 100 * shares[i] })),
      );
      return [{ label, pen, points: [{ x: tops[0].x, y: 0 }, ...tops], line: true }];
    }),
  };
}

interface Demand {
  readonly name: string;
  readonly title: string;
  readonly axis: Axis;
  readonly valuesOf: (curve: IdaCurve) => readonly (number | null)[];
  readonly limit?: number;
}

/** Intensity rises up the page, as is usual, so a curve runs level from where the structure collapses. */
function idaChart({ levels, curves, motions }: SeismicRiskResult, demand: Demand, y: Axis): Chart {
  const { name, title, axis, valuesOf, limit } = demand;
  const all = curves.map(valuesOf);
  const medians = levels.map((_, i) =>
    percentile(
      all.map((values) => values[i] ?? Infinity),
      0.5,
    ),
  );
  const reach = 1.5 * Math.max(limit ?? 0, ...medians.map((value) => value ?? 0));
  const edge = Math.min(reach, 4 * (limit ?? Infinity));
  const pointsOf = (values: readonly (number | null)[], collapseLevel: number = Infinity): Point[] => {
    const points = [{ x: 0, y: 0 }];
    for (const [i, value] of values.entries()) {
      const last = points[points.length - 1];
      if (value === null) return [...points, { x: edge, y: Math.max(last.y, Math.min(collapseLevel, levels[i])) }];
      if (value > edge)
        return [...points, { x: edge, y: last.y + ((levels[i] - last.y) * (edge - last.x)) / (value - last.x) }];
      points.push({ x: value, y: levels[i] });
    }
    return points;
  };
  const shown = evenlySpread(curves, MOST_MOTIONS);
  const collapse = percentile(
    curves.map(({ collapseLevel = Infinity }) => collapseLevel),
    0.5,
  );
  const upright = limit === undefined ? [] : [0, levels[levels.length - 1]].map((level) => ({ x: limit, y: level }));
  return {
    name,
    title,
    caption: sentences(
      "Each thin line is one motion, scaled up step by step.",
      curves.some(({ collapseLevel }) => collapseLevel) && "It runs to the right edge where the structure collapses.",
      shown.length < motions && `${shown.length} of ${motions} motions are shown.`,
    ),
    x: axis,
    y,
    series: [
      ...shown.map((each) => ({
        pen: { colour: "#9db7cc", width: 0.8 },
        points: pointsOf(valuesOf(each), each.collapseLevel),
        line: true,
      })),
      { label: "Median", pen: { ...MAIN, width: 2.2 }, points: pointsOf(medians, collapse ?? undefined), line: true },
      ...(limit === undefined
        ? []
        : [{ label: "Limit", pen: { ...REFERENCE, colour: MODEL.colour }, points: upright, line: true }]),
    ],
  };
}

function demandsOf(study: Study, { watched }: SeismicRiskResult): Demand[] {
  const title = "Incremental dynamic analysis";
  if (!study.limits) {
    const axis = responseAxis({ ...study, response: watched });
    return watched ? [{ name: "ida", title, axis, valuesOf: ({ peak = [] }) => peak }] : [];
  }
  return Object.entries(study.limits)
    .slice(0, MOST_CURVES)
    .map(([name, response], i) => {
      const isNumber = typeof response.limit === "number";
      const limit = typeof response.limit === "number" ? response.limit : 1;
      const axis = responseAxis({ ...study, response });
      return {
        name: `ida-limit-${i + 1}`,
        title: `${title}: ${name}`,
        axis: isNumber ? axis : { label: `${axis.label}, as a fraction of its limit` },
        valuesOf: ({ ratios }) => ratios?.[name].map((ratio) => ratio && ratio * limit) ?? [],
        limit,
      };
    });
}

/** The fragility, then the hazard and where the risk comes from, then the curves of the analysis. */
export function riskCharts(study: Study, result: SeismicRiskResult): Chart[] {
  const intensity = { label: intensityName(result.period), unit: "g" };
  const drawn = evenlySpread(distinctRiskRows(result), MOST_CURVES).map((row, i) => ({
    row,
    label: row.name ?? thresholdText(study, row.threshold ?? 0),
    pen: penAt(i),
  }));
  return [
    fragilityChart(result, drawn, intensity),
    ...hazardChart(result, drawn, intensity),
    disaggregationChart(drawn, intensity),
    ...demandsOf(study, result).map((demand) => idaChart(result, demand, intensity)),
  ];
}
