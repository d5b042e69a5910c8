import type { Control } from "./problem.js";

const PAUSE_EVERY_MS = 50;

/** Lets a long computation report progress, give the event loop a turn, and notice an abort. */
export class Monitor {
  private readonly started: number = performance.now();
  private lastPause: number = this.started;

  constructor(
    private readonly method: string,
    private readonly control: Control,
  ) {
    control.signal?.throwIfAborted();
  }

  /** Call often: it costs little unless a pause is due. Rejects once the signal is aborted. */
  async tick(fraction: number): Promise<void> {
    const now = performance.now();
    if (now - this.lastPause >= PAUSE_EVERY_MS) {
      const done = Math.min(1, Math.max(0, fraction));
      const secondsLeft = done > 0 ? ((now - this.started) / 1000) * (1 / done - 1) : undefined;
      this.control.onProgress?.({ method: this.method, fraction: done, secondsLeft });
      await new Promise((resolve) => setTimeout(resolve, 0));
      this.lastPause = performance.now();
    }
    this.control.signal?.throwIfAborted();
  }

  finish(): void {
    this.control.onProgress?.({ method: this.method, fraction: 1, secondsLeft: 0 });
  }
}
