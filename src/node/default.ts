// `randvib` as Node resolves it: the same names as anywhere else, with worker threads behind them.
import "./platform.js";

export * from "../index.js";
