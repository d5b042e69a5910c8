// `randvib` as a browser or bundler resolves it. The build exports the names of `api`, and calls `start` once.
export * as api from "../index.js";
export { startThreads as start } from "./threads.js";
