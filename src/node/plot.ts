// `randvib/plot` as Node resolves it.
import "./plot-host.js";

export * from "../report/plot/index.js";
