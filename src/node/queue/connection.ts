import type { Redis } from "ioredis";
import { InputError } from "../../model/errors.js";
import { VERSION } from "../../model/version.js";

/** Each release has a queue of its own, since another's workers could give other digits. */
export const QUEUE_NAME: string = `randvib-${VERSION}`;

/** How long to wait for the server to answer at all, in ms. */
const CONNECT_MS = 3000;

export interface Connection {
  readonly bullmq: typeof import("bullmq");
  readonly redis: Redis;
  /** The server's host and port, without any password. */
  readonly place: string;
}

async function peers(): Promise<[typeof import("bullmq"), { Redis: typeof Redis }]> {
  try {
    return await Promise.all([import("bullmq"), import("ioredis")]);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_MODULE_NOT_FOUND") throw error;
    throw new InputError("queue", {
      problem: "A queue needs two optional packages that are not installed.",
      fix: 'Run "npm install bullmq ioredis".',
    });
  }
}

function placeOf(url: string): string {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (parsed?.hostname && /^rediss?:$/.test(parsed.protocol)) return `${parsed.hostname}:${parsed.port || 6379}`;
  throw new InputError("queue", {
    problem: `"${url.replace(/[^/]*@/, "…@")}" is not a Redis URL.`,
    fix: "Write it like redis://127.0.0.1:6379.",
  });
}

export function unreachable(place: string, cause: string): InputError {
  return new InputError("queue", {
    problem: `Cannot reach Redis at ${place}: ${cause}.`,
    fix: "Start the server, or check the URL.",
  });
}

/** Connects, or fails promptly. Once connected, it reconnects by itself. */
export async function connect(url: string): Promise<Connection> {
  const place = placeOf(url);
  const [bullmq, { Redis }] = await peers();
  let hasConnected = false;
  let cause = `no answer within ${CONNECT_MS / 1000} s`;
  const redis = new Redis(url, {
    lazyConnect: true,
    maxRetriesPerRequest: null,
    disconnectTimeout: 0,
    retryStrategy: () => (hasConnected ? 500 : null),
  });
  redis.on("error", (error: NodeJS.ErrnoException) => {
    cause = error.code ?? error.message.replace(/\.$/, "");
  });
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise((_, reject) => {
    timer = setTimeout(reject, CONNECT_MS);
  });
  try {
    await Promise.race([redis.connect().then(() => redis.ping()), late]);
  } catch {
    redis.disconnect();
    throw unreachable(place, cause);
  } finally {
    clearTimeout(timer);
  }
  hasConnected = true;
  return { bullmq, redis, place };
}
