/** Which steps are looked at. Step k ends at time k · dt, and step 0 is the start. */
export interface Watch {
  readonly from: number;
  /** Whether the peaks are those of the absolute values. */
  readonly absolute?: boolean;
  readonly keepHistory?: boolean;
}

export const WHOLE_HISTORY: Watch = { from: 0, keepHistory: true };

/** The numbers that a path's record starts with; see assembly/stepping/watch.ts. */
const HEAD = 4;

/** What is kept of a number of paths. A path that collapsed or blew up has NaN for its final value and its peak. */
export class Paths {
  readonly count: number;
  private readonly size: number;

  constructor(
    private readonly data: Float64Array,
    private readonly outputs: number,
    private readonly historyLength: number,
  ) {
    this.size = HEAD + outputs * (1 + historyLength);
    this.count = data.length / this.size;
  }

  /** The first output at the last step. */
  final(path: number): number {
    return this.data[path * this.size];
  }

  /** The largest of all outputs over the steps watched. */
  peak(path: number): number {
    return this.data[path * this.size + 1];
  }

  /** The largest of one output, up to any collapse. It means nothing for a path that blew up. */
  peakOf(path: number, output: number): number {
    return this.data[path * this.size + HEAD + output];
  }

  /** 1/h for the longest sub-step h that the laws could trust along the path, up to any collapse. */
  pace(path: number): number {
    return this.data[path * this.size + 2];
  }

  /** The step in which it collapsed, or 0. */
  collapseStep(path: number): number {
    return this.data[path * this.size + 3];
  }

  /** It means nothing past a collapse. */
  history(path: number, output: number = 0): Float64Array {
    const start = path * this.size + HEAD + this.outputs + output * this.historyLength;
    return this.data.subarray(start, start + this.historyLength);
  }

  /** Marks a path as blown up. */
  giveUp(path: number): void {
    this.data.fill(Number.NaN, path * this.size, path * this.size + 2);
  }

  replace(path: number, other: Paths, otherPath: number): void {
    this.data.set(other.data.subarray(otherPath * this.size, (otherPath + 1) * this.size), path * this.size);
  }
}
