import type { RecordDescription, ResponseSpectrum } from "../../ground-motion/describe.js";
import type { Accelerogram } from "../../ground-motion/read.js";
import type { ComparedFit } from "../../study/compared-fit.js";
import { plotFit, plotRecord } from "../plot/figures.js";
import { describeAsText, fitAsText } from "../record-text.js";
import { html, type Markup } from "./markup.js";
import { IN_REPORT, pageOf } from "./page.js";
import { warningsHtml } from "./parts.js";

function inputsHtml(file: string, { format, units, channel, channels, values, dt }: Accelerogram): Markup {
  return html`<p>${file} (${format}), channel ${channel} of ${channels.length}: ${channels[channel - 1]}.
It has ${values.length} samples, ${dt} s apart, and was read in ${units}.</p>`;
}

/** The report of `randvib record`. `spectrum` is the one to draw, which is finer than the one to list. */
export function recordReport(
  file: string,
  record: Accelerogram,
  description: RecordDescription,
  spectrum: ResponseSpectrum,
): string {
  return pageOf({
    title: `Record ${file}`,
    answer: html`${warningsHtml(description.warnings)}<pre>${describeAsText(description)}</pre>`,
    figures: plotRecord(record, { ...description, spectrum }, IN_REPORT),
    inputs: inputsHtml(file, record),
    seeds: "Nothing was sampled, so there is no seed.",
  });
}

/** The report of `randvib fit`. */
export function fitReport(file: string, record: Accelerogram, fit: ComparedFit): string {
  return pageOf({
    title: `Random motion fitted to ${file}`,
    answer: html`${warningsHtml(fit.warnings)}<pre>${fitAsText(fit, fit.comparison, record)}</pre>`,
    figures: plotFit(record, fit, IN_REPORT),
    inputs: inputsHtml(file, record),
    seeds: "Seed 1 for the samples of the model.",
  });
}
