// `randvib/plot`: figures and reports, in a page or in Node. Each name here is promised for good.
export { formatReport } from "../html/study.js";
export { type Figure, type PlotOptions, plotFit, plotRecord, plotStudy } from "./figures.js";
