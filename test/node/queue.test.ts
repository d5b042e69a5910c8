// Every server here is a Redis, or a silent socket, that the test starts on loopback.
import { spawnSync } from "node:child_process";
import { createServer } from "node:net";
import { Queue } from "bullmq";
import { Redis } from "ioredis";
import { expect, onTestFinished, test } from "vitest";
import { QUEUE_NAME } from "../../src/node/queue/connection.js";
import { at, REFERENCE, within } from "../models.js";
import { need } from "../shared.js";
import { command, folderWith, start, startCommand } from "./command.js";

const SLOW = { timeout: 90_000, interval: 20 };
const LONG = { ...REFERENCE, event: at(12, 0.6), methods: [{ type: "monte-carlo", samples: 200_000 }] };

function listen() {
  const server = createServer((socket) => socket.on("error", () => {}).unref());
  return new Promise((resolve) => server.listen(0, "127.0.0.1", () => resolve(server)));
}

/** A port that was ours a moment ago. */
async function freePort() {
  const server = await listen();
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

async function startRedis(context, folder) {
  need(context, spawnSync("redis-server", ["--version"]).status === 0, "redis-server");
  const port = await freePort();
  const server = start("redis-server", ["--port", String(port), "--bind", "127.0.0.1", "--save", ""], folder);
  await expect.poll(() => server.output.stdout, SLOW).toContain("Ready to accept");
  const redis = new Redis({ host: "127.0.0.1", port, maxRetriesPerRequest: null }).on("error", () => {});
  const queue = new Queue(QUEUE_NAME, { connection: redis }).on("error", () => {});
  onTestFinished(() => redis.disconnect());
  return { url: `redis://127.0.0.1:${port}`, queue, server };
}

async function startWorker(folder, url) {
  const worker = startCommand(folder, "worker", "--queue", url, "--workers", "1");
  await expect.poll(() => worker.output.stderr, SLOW).toContain("Waiting for batches");
  return worker;
}

test("with two workers, one of them killed mid-run, the digits equal the local run's", async (context) => {
  const methods = [...LONG.methods, { type: "importance-sampling" }, { type: "subset-simulation", cov: 0.3 }];
  const folder = folderWith({ "study.json": { ...REFERENCE, event: within(8, 1.1), methods } });
  const { url, queue } = await startRedis(context, folder);
  const [victim, survivor] = await Promise.all([startWorker(folder, url), startWorker(folder, url)]);
  const run = startCommand(folder, "run", "study.json", "--json", "--queue", url);
  // A worker holds two jobs at most, so with three in hand the victim has one.
  await expect
    .poll(async () => (await queue.getCompletedCount()) > 2 && (await queue.getActiveCount()) > 2, SLOW)
    .toBe(true);
  victim.child.kill("SIGKILL");
  expect(await run.done).toEqual(await command(folder, "run", "study.json", "--json"));
  expect((await run.done).code).toBe(0);

  survivor.child.kill("SIGINT");
  expect((await survivor.done).code).toBe(0);
});

test("a run restarted after its own death reuses the finished batches", async (context) => {
  const folder = folderWith({ "study.json": LONG });
  const { url, queue } = await startRedis(context, folder);
  const worker = await startWorker(folder, url);
  const doomed = startCommand(folder, "run", "study.json", "--json", "--queue", url);
  await expect.poll(() => queue.getCompletedCount(), SLOW).toBeGreaterThan(4);
  doomed.child.kill("SIGKILL");
  const finished = await queue.getCompleted();

  const again = await command(folder, "run", "study.json", "--json", "--queue", url);
  expect(again).toEqual(await command(folder, "run", "study.json", "--json"));
  for (const { id, finishedOn } of finished) expect((await queue.getJob(id)).finishedOn).toBe(finishedOn);

  // With every batch finished, no worker is needed at all.
  worker.child.kill("SIGKILL");
  expect(await command(folder, "run", "study.json", "--json", "--queue", url)).toEqual(again);
});

test("a worker refuses a job that is not a valid task, and carries on", async (context) => {
  const folder = folderWith({ "study.json": { ...LONG, methods: [{ type: "monte-carlo", samples: 100 }] } });
  const { url, queue } = await startRedis(context, folder);
  await startWorker(folder, url);
  const { id } = await queue.add("monte-carlo", {
    kind: "monte-carlo",
    setup: { structure: { type: "first-order", drift: "y => y", influence: [1] } },
  });
  await expect
    .poll(async () => (await queue.getJob(id)).failedReason, SLOW)
    .toMatch(/setup\.structure\.drift: Found the text/);
  expect((await command(folder, "run", "study.json", "--queue", url)).code).toBe(0);
});

test("a run with no worker says so, and one whose server dies ends with a clear error", async (context) => {
  const folder = folderWith({ "study.json": LONG });
  const { url, server } = await startRedis(context, folder);
  const run = startCommand(folder, "run", "study.json", "--queue", url);
  await expect.poll(() => run.output.stderr, SLOW).toContain("No worker");
  server.child.kill("SIGKILL");
  expect(await run.done).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/error: queue: Cannot reach Redis .*connection was lost/),
  });
});

test("an unreachable queue gets a clear error that keeps its password to itself", async () => {
  const folder = folderWith({ "study.json": LONG });
  const silent = await listen();
  onTestFinished(() => silent.close());
  const closed = `redis://:secret@127.0.0.1:${await freePort()}`;
  for (const [args, message] of [
    [["run", "study.json", "--queue", closed], /Cannot reach Redis at 127\.0\.0\.1:\d+: ECONNREFUSED/],
    [["worker", "--queue", closed], /Cannot reach Redis/],
    [["run", "study.json", "--queue", `redis://127.0.0.1:${silent.address().port}`], /no answer within 3 s/],
    [["run", "study.json", "--queue", "secret@somewhere"], /not a Redis URL/],
  ]) {
    const { code, stderr } = await command(folder, ...args);
    expect({ code, stderr }).toEqual({ code: 2, stderr: expect.stringMatching(message) });
    expect(stderr).not.toMatch(/secret|\n\s+at /);
  }
});
