// A browser bundle is one function that uses nothing outside itself, so its own text is also its workers' script.

/** Evaluates every module of a bundle, and gives what its entry point exports. */
export type Bundle = () => { start(bundle: Bundle): void };

let blobUrl: string | undefined;

/** Starts a worker that runs `bundle` again, and finds `name` in `workerName`. `url` is the bundle's file, if known. */
export function spawn(bundle: Bundle, name: string, url?: string): Worker {
  if (url) return new Worker(url, { name });
  blobUrl ??= URL.createObjectURL(
    new Blob([`"use strict";(bundle=>bundle().start(bundle))(${bundle})`], { type: "text/javascript" }),
  );
  return new Worker(blobUrl, { name });
}

/** The name of the worker that this is, if it is one. */
export function workerName(): string | undefined {
  return typeof document === "undefined" ? (globalThis as { name?: string }).name : undefined;
}
