// Gives the methods what Node has: worker threads and a queue. Both are loaded only when a run needs them.
import { platform } from "../methods/sampling/batches/platform.js";
import { usableCores } from "./cores.js";
import { threadScript } from "./installation.js";

const script = threadScript();
platform.cores = usableCores();
platform.callerWorks = true;
if (script) platform.openThreads = async (count) => (await import("./threads.js")).openThreads(script, count);
platform.openQueue = async (url) => (await import("./queue/client.js")).openQueue(url);
