import { AbortError } from "./errors.js";
import type { Control } from "./problem.js";

const PAUSE_EVERY_MS = 50;

/** Gives the event loop one turn. A timer would cost a millisecond, so `setImmediate` is used where it exists. */
export function pause(): Promise<void> {
  return new Promise((resolve) => (globalThis.setImmediate ?? setTimeout)(resolve));
}

/** Lets a long computation report progress, give the event loop a turn, and notice an abort. */
export class Monitor {
  private readonly started: number = performance.now();
  private lastPause: number = this.started;
  private fraction: number = 0;

  constructor(
    private readonly method: string,
    readonly control: Control,
  ) {
    this.throwIfAborted();
  }

  /** Call often, with the fraction done if it is known: it costs little unless a pause is due. */
  async tick(fraction: number = this.fraction): Promise<void> {
    this.fraction = Math.min(1, Math.max(this.fraction, fraction || 0));
    const now = performance.now();
    if (now - this.lastPause >= PAUSE_EVERY_MS) {
      const secondsLeft = this.fraction > 0 ? ((now - this.started) / 1000) * (1 / this.fraction - 1) : undefined;
      this.control.onProgress?.({ method: this.method, fraction: this.fraction, secondsLeft });
      await pause();
      this.lastPause = performance.now();
    }
    this.throwIfAborted();
  }

  throwIfAborted(): void {
    if (this.control.signal?.aborted) throw new AbortError(this.control.signal.reason);
  }

  finish(): void {
    this.control.onProgress?.({ method: this.method, fraction: 1, secondsLeft: 0 });
  }
}
