// Runs a block from time zero, and keeps only what the caller asked to watch.
import { Rows } from "../support/rows";
import { V } from "../support/simd";
import { advance, checkCollapse, observe, paceOf, poison, raisePeaks } from "./advance";
import { Block } from "./block";

/** The doubles that every path's result starts with: its final value, peak, pace and step of collapse. */
export const HEAD: i32 = 4;

/** Which steps are looked at, and what is kept of them. Step k ends at time k · dt. */
export class Watch {
  constructor(
    public from: i32,
    public absolute: bool,
    public keepHistory: bool = false,
  ) {}

  /** The doubles in a path's result: the head, each output's peak, and then each output's history. */
  size(block: Block): i32 {
    const program = block.program;
    return HEAD + program.outputs.rows * (this.keepHistory ? program.steps - this.from + 2 : 1);
  }

  private static haveAllCollapsed(block: Block): bool {
    for (let at = block.peak, end = at + block.stride; at < end; at += 16) {
      if (!i32x4.all_true(V.eq(v128.load(at), V.of(Infinity)))) return false;
    }
    return true;
  }

  /** Copies the outputs of step `steps` into the results at `out`. */
  keep(block: Block, steps: i32, paths: i32, out: usize): void {
    const program = block.program;
    const pathBytes = (<usize>this.size(block)) << 3;
    const length = program.steps - this.from + 1;
    for (let row = 0; row < program.outputs.rows; row++) {
      const outputs = block.outputs + <usize>row * block.stride;
      let to = out + ((<usize>(HEAD + program.outputs.rows + row * length + steps - this.from)) << 3);
      for (let lane: usize = 0; lane < <usize>paths; lane++, to += pathBytes) store<f64>(to, Rows.get(outputs, lane));
    }
  }

  /** Looks at the block once `steps` steps have been taken, and returns whether it need go on. */
  @inline look(block: Block, steps: i32, paths: i32, out: usize): bool {
    const canCollapse = block.program.collapse.rows > 0;
    if (steps >= this.from || canCollapse) observe(block, steps);
    if (steps >= this.from) {
      raisePeaks(block, steps, this.absolute);
      if (this.keepHistory) this.keep(block, steps, paths, out);
    }
    return !(canCollapse && checkCollapse(block, steps) && Watch.haveAllCollapsed(block));
  }

  /** Runs the block on the inputs that it holds, and leaves the outcome in its rows. Histories go to the results at `out`. */
  run(block: Block, paths: i32 = 0, out: usize = 0): void {
    block.reset();
    for (let steps = 0; this.look(block, steps, paths, out) && steps < block.program.steps; steps++)
      advance(block, steps);
  }

  /** Completes the results of the first `paths` paths, after `run`. A history means nothing past a collapse. */
  report(block: Block, paths: i32, out: usize): void {
    const pathBytes = (<usize>this.size(block)) << 3;
    for (let lane: usize = 0, to = out; lane < <usize>paths; lane++, to += pathBytes) {
      const verdict = poison(block, lane);
      store<f64>(to, Rows.get(block.outputs, lane) + verdict);
      store<f64>(to, Rows.get(block.peak, lane) + verdict, 8);
      store<f64>(to, paceOf(block, lane), 16);
      store<f64>(to, Rows.get(block.collapseStep, lane), 24);
      for (let row = 0; row < block.program.outputs.rows; row++) {
        store<f64>(to + ((HEAD + row) << 3), Rows.get(block.peaks + <usize>row * block.stride, lane));
      }
    }
  }
}
