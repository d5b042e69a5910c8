// `randvib/node`: what needs a file system or a socket.
import "./platform.js";

export { type QueueWorker, startWorker, type WorkerOptions } from "./queue/worker.js";
export { runStudyFile } from "./study-file.js";
