import { afterAll, beforeAll, expect, test } from "vitest";
import { auto } from "../../src/index.js";
import { Batches } from "../../src/methods/sampling/batches/batches.js";
import { platform } from "../../src/methods/sampling/batches/platform.js";
import { taskRunner } from "../../src/methods/sampling/batches/task.js";
import { SAMPLING_TASKS } from "../../src/methods/sampling/tasks.js";
import { Monitor, pause } from "../../src/model/monitor.js";
import { claim, messageOf } from "../../src/node/claim.js";
import { tabulate } from "../../src/numerics/vector.js";
import { boucWen, DISPLACEMENT, oscillator, REFERENCE, whiteNoise, within } from "../models.js";

const before = { ...platform };
const done = { here: [], there: [] };
const count = (place) => async (task) => {
  done[place].push(task.index);
  return task.index;
};
const runner = taskRunner(SAMPLING_TASKS);
const perform = (task) => (task.kind === "count" ? count("there")(task) : runner.performTask(task));

// One worker on this thread, whose every task takes a turn of the event loop.
beforeAll(() => {
  platform.callerWorks = true;
  platform.openThreads = async () => {
    let turn = Promise.resolve();
    const offer = (task) => {
      const message = messageOf(task);
      const result = turn.then(() => claim(message) && pause().then(() => perform(task)));
      turn = result;
      return { result, withdraw: () => claim(message) };
    };
    return { depth: 6, offer, run: (task) => offer(task).result, close: () => turn };
  };
});
afterAll(() => {
  Object.assign(platform, before);
});

async function counted(run) {
  Object.assign(done, { here: [], there: [] });
  const accepted = [];
  const plan = {
    kind: { perform: count("here") },
    task: (index) => (index < 30 ? { kind: "count", index } : undefined),
    accept: (index) => 30 - accepted.push(index),
    progress: () => 0,
  };
  await Batches.during(new Monitor("test", { workers: 2 }), (batches) => run(batches, plan));
  return accepted;
}

const ALL = tabulate(30, (i) => i);

test("the calling thread and a worker share the tasks, each is done once, and the results come in order", async () => {
  expect(await counted((batches, plan) => batches.run(plan))).toEqual(ALL);
  expect([...done.here, ...done.there].sort((a, b) => a - b)).toEqual(ALL);
  expect(Math.min(done.here.length, done.there.length)).toBeGreaterThan(0);
});

test("while the calling thread has a job of its own, the worker gets every task", async () => {
  await counted((batches, plan) => {
    const wait = async () => {
      while (done.here.length + done.there.length < 30) await pause();
    };
    return batches.alongside(wait(), () => batches.run(plan));
  });
  expect(done).toEqual({ here: [], there: ALL });
});

test("a job that fails is reported only once the tasks beside it have ended", async () => {
  const failing = counted((batches, plan) =>
    batches.alongside(Promise.reject(new Error("no good")), () => batches.run(plan)),
  );
  await expect(failing).rejects.toThrow("no good");
  expect(done.here.length + done.there.length).toBe(30);
});

const WAVY = {
  structure: oscillator(boucWen({ alpha: 0.3 }), 1.2),
  excitation: whiteNoise({ dt: 0.04, discretization: "frequency", cutoff: 25 }),
  response: DISPLACEMENT,
  event: within(3, 0.25, 0.3, 0.35),
};

test.each([
  ["splitting beside TELM's search", { ...REFERENCE, event: within(6, 0.9, 1.3) }],
  ["importance sampling beside the next threshold's learning", WAVY],
  ["a budget that runs out", { ...WAVY, maxSamples: 5000 }],
])("auto's digits do not depend on who does the tasks: %s", async (_, problem) => {
  const alone = await auto({ ...problem, workers: 1 });
  expect(await auto({ ...problem, workers: 2 })).toEqual(alone);
  expect(alone.evaluations).toBeLessThanOrEqual(problem.maxSamples ?? Infinity);
});
