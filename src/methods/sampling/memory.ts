/** What sampling one problem has shown, for a head start on the next, slightly different one. It cannot bias an answer. */
export class SamplingMemory {
  /** The runs that splitting needs, times the square of the c.o.v. Left out until a problem has gone to splitting. */
  splittingRuns?: number;
  /** The work that splitting would have taken, if it was last dropped for importance sampling. */
  guidanceBeat?: number;

  /** One problem's figure is rough, so it is blended with those before it. */
  noteSplitting(runs: number): void {
    if (Number.isFinite(runs)) this.splittingRuns = (runs + (this.splittingRuns ?? runs)) / 2;
  }
}
