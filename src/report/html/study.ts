import type { RecordUsed, Study, StudyResult } from "../../study/study.js";
import { unitOf } from "../plot/charts/subject.js";
import { asStudyResult, plotStudy, type Results } from "../plot/figures.js";
import { questionText } from "../question.js";
import { METHOD_NAMES } from "../summary.js";
import { html, type Markup } from "./markup.js";
import { IN_REPORT, pageOf } from "./page.js";
import { resultHtml } from "./parts.js";
import { compactYaml } from "./yaml.js";

/** A longer list among the inputs, such as a load history, is described and not printed. */
const LONGEST_LIST: number = 1000;

/** Keys of an API call that do not bear on the answer. `queue` may hold a password. */
const UNSHOWN: readonly unknown[] = ["signal", "onProgress", "workers", "queue", "readFile", "$schema"];

function shown(key: unknown, value: unknown): unknown {
  if (UNSHOWN.includes(key)) return undefined;
  if (typeof value === "function") return "(a function)";
  if (key === "systems" && Array.isArray(value)) return `(${value.length} saved systems)`;
  const isLong = Array.isArray(value) && value.length > LONGEST_LIST && typeof value[0] === "number";
  return isLong ? `(a list of ${value.length} numbers)` : value;
}

function recordHtml({ file, format, channel, channels, fitted }: RecordUsed): Markup {
  return html`<p>The record is ${file} (${format}), channel ${channel} of ${channels.length}: ${channels[channel - 1]}.</p>
${fitted && html`<p>The motion fitted to it is:</p><pre>${compactYaml({ excitation: fitted })}</pre>`}`;
}

function seedsText({ methods = [] }: Study, { results }: StudyResult): string {
  const seeds = [
    ...results.flatMap((result) => ("seed" in result ? `${result.seed} for ${METHOD_NAMES[result.method]}` : [])),
    ...methods.flatMap((method) =>
      method.type === "non-gaussian-linearization" && method.start === "simulation"
        ? `${method.seed ?? 1} for the start of ${METHOD_NAMES[method.type]}`
        : [],
    ),
  ];
  return seeds.length > 0 ? `Seed ${seeds.join("; seed ")}.` : "No answer was sampled, so there is no seed.";
}

/** One offline HTML page: the answer and its warnings, then the plots, the inputs, the seeds and the version. */
export function formatReport(study: Study, results: Results): string {
  const figures = plotStudy(study, results, IN_REPORT);
  const result = asStudyResult(results);
  const unit = unitOf(study);
  const question =
    study.response &&
    html`<p>${questionText(study.response, study.event)}${unit && ` The response is in ${unit}.`}</p>\n`;
  return pageOf({
    title: study.title || result.title || "Random vibration study",
    answer: [question, result.results.map(resultHtml)],
    figures,
    inputs: html`<pre>${compactYaml(study, shown)}</pre>${result.record && recordHtml(result.record)}
<p class="note">Units are named as in SI. If the study uses another consistent set, read its units instead.</p>`,
    seeds: seedsText(study, result),
  });
}
