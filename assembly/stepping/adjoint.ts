// Direct differentiation run backward: the exact transpose of the Runge–Kutta steps, whichever stepper took them.
import { Element, withLaw } from "../laws/element";
import { PARTIALS_BYTES, PointPartials } from "../laws/partials";
import { Derivatives, Points } from "../laws/table";
import { Arena } from "../support/arena";
import { advance, observe, poison } from "./advance";
import { Block } from "./block";
import { Cells } from "./cells";
import { Channel } from "./channel";
import { backOscillator } from "./oscillator-adjoint";
import { Program } from "./program";
import { RungeKutta } from "./runge-kutta";
import { Sparse } from "./sparse";

/** The laws' partial derivatives are found for this many recorded stages at once, as the lanes of a block. */
const CHUNK: usize = 32;
const ELEMENT_PARTIALS: usize = (CHUNK >> 1) * PARTIALS_BYTES + 64; // The 64 spreads elements over the cache.
/** A longer run is recorded one segment at a time, each replayed from a checkpoint. */
const TAPE_BYTES: f64 = 16e6;

/** A "bar" is the derivative of the response with respect to the thing it is named for. */
@unmanaged
export class Adjoint {
  path: Block;
  chunk: Block;
  partials: usize;
  tape: usize;
  segmentSteps: i32;
  checkpoints: usize;
  /** The state's bar at the end of the sub-step, and the sum that becomes its bar at the start. */
  stateBar: usize;
  sum: usize;
  /** Bars of a stage's rates, then of the deformations, their rates and the internal variables. Two, used in turn. */
  bars: usize;
  nextBars: usize;
  nodeBars: usize;
  filterBars: usize;
  /** The length of one channel's impulse response. */
  impulseBytes: i32;

  static create(path: Block, arena: Arena): Adjoint {
    const program = path.program;
    const self = changetype<Adjoint>(arena.take(offsetof<Adjoint>()));
    self.path = path;
    self.chunk = Block.create(program, CHUNK, 0, arena);
    self.partials = arena.take(<usize>program.elementCount * ELEMENT_PARTIALS);
    for (let i = 0; i < program.elementCount; i++) {
      self.chunk.pointsOf(i).partials = self.partials + <usize>i * ELEMENT_PARTIALS;
    }
    const stages = 4 * <f64>program.substeps;
    const stepBytes = stages * <f64>self.pointBytes;
    self.segmentSteps = <i32>(
      min(<f64>program.steps, ceil(max(TAPE_BYTES / stepBytes, sqrt(<f64>program.steps / stages))))
    );
    self.tape = arena.take(<usize>self.segmentSteps * <usize>stepBytes + self.pointBytes);
    self.checkpoints = arena.take(<usize>(program.steps / self.segmentSteps + 1) * self.checkpointBytes);
    self.stateBar = arena.doubles(max(4, program.states));
    self.sum = arena.doubles(program.states);
    self.bars = arena.doubles(2 * (program.states + program.elementCount));
    self.nextBars = arena.doubles(2 * (program.states + program.elementCount));
    self.nodeBars = arena.doubles(program.channelCount * (2 * program.substeps + 1));
    self.filterBars = arena.doubles(program.filterStates);
    return self;
  }

  @inline private get program(): Program {
    return this.path.program;
  }

  @inline private get pointBytes(): usize {
    return (this.program.forceRow - 1) << 3;
  }

  @inline private get checkpointBytes(): usize {
    return (this.program.states + this.program.filterStates) << 4;
  }

  /**
   * Runs the path whose input is in the block, and writes its first output, its pace and the output's gradient.
   * If `impulses` is not null it gets, for each channel, the output's weight on that channel at the final instant, and
   * then the output's sensitivity to a unit impulse at each sub-step of the `impulseSteps` steps before the end.
   */
  differentiate(out: usize, impulses: usize, impulseSteps: i32): void {
    const path = this.path;
    const program = this.program;
    const lastStart = ((program.steps - 1) / this.segmentSteps) * this.segmentSteps;
    this.impulseBytes = (impulseSteps * program.substeps + 1) << 3;
    path.reset();
    for (let step = 0; step < lastStart; step++) {
      if (step % this.segmentSteps === 0) this.exchange(step, true);
      advance(path, step, false);
    }
    this.replay(lastStart, program.steps);
    observe(path, false);
    store<f64>(out, load<f64>(path.outputs) + poison(path, 0));
    store<f64>(out, load<f64>(path.pace), 8);

    this.seed(impulses);
    this.sweep(lastStart, program.steps, out + 16, impulses);
    for (let start = lastStart - this.segmentSteps; start >= 0; start -= this.segmentSteps) {
      this.exchange(start, false);
      this.replay(start, start + this.segmentSteps);
      this.sweep(start, start + this.segmentSteps, out + 16, impulses);
    }
    // Before time zero the structure is at rest, which is a tape of zeros.
    const first = program.steps - impulseSteps;
    if (first < 0) memory.fill(this.tape, 0, <usize>(4 * this.segmentSteps * program.substeps) * this.pointBytes);
    for (let end = 0; end > first; end -= this.segmentSteps)
      this.sweep(max(first, end - this.segmentSteps), end, 0, impulses);
    if (first < 0) memory.fill(this.nodeBars, 0, (program.channelCount * (2 * program.substeps + 1)) << 3);
  }

  /** Saves or restores the checkpoint at the start of a segment. */
  private exchange(step: i32, save: bool): void {
    if (!save) this.path.isInCells = false;
    if (this.path.isInCells) Cells.publish(this.path);
    const stateBytes = (<usize>this.program.states) << 4;
    const filterBytes = this.checkpointBytes - stateBytes;
    const at = this.checkpoints + <usize>(step / this.segmentSteps) * this.checkpointBytes;
    memory.copy(save ? at : this.path.work, save ? this.path.work : at, stateBytes);
    memory.copy(save ? at + stateBytes : this.path.filters, save ? this.path.filters : at + stateBytes, filterBytes);
  }

  private replay(from: i32, to: i32): void {
    this.path.tape = this.tape;
    for (let step = from; step < to; step++) advance(this.path, step, false);
  }

  /** Finds the partial derivatives at `count` recorded stages. */
  private linearize(first: usize, count: usize): void {
    const program = this.program;
    const chunk = this.chunk;
    const pointBytes = this.pointBytes;
    for (let point: usize = 0, from = first; point < count; point++) {
      let to = chunk.work + (point << 3);
      for (const end = from + pointBytes; from < end; from += 8, to += CHUNK << 3) store<f64>(to, load<f64>(from));
    }
    program.gather.apply(chunk.work, chunk.row(program.forceRow + program.elementCount), CHUNK);
    for (let i = 0; i < program.elementCount; i++) {
      withLaw<Derivatives, Points>(Element.at(program.elements, i), chunk.pointsOf(i));
    }
  }

  /** The first element's partial derivatives at a recorded stage, which must be in the current chunk. */
  @inline private partialsAt(point: usize): usize {
    return this.partials + ((point & (CHUNK - 1)) >> 1) * PARTIALS_BYTES + ((point & 1) << 3);
  }

  /** Carries the rates' bars back through every law, at one recorded stage. */
  @inline private throughLaws(toForces: Sparse, bars: usize, point: usize): void {
    const program = this.program;
    const count = program.elementCount;
    const toInternalBar = (program.states + 2 * count - 2 * program.dofs) << 3;
    let partials = this.partialsAt(point);
    let xBar = bars + (program.states << 3);
    for (let i = 0; i < count; i++, partials += ELEMENT_PARTIALS, xBar += 8) {
      const element = Element.at(program.elements, i);
      const by = changetype<PointPartials>(partials);
      const forceBar = Sparse.dot(toForces.starts + (i << 2), bars);
      let vBar = by.forceByV * forceBar;
      if (element.internals > 0) {
        const rateBars = bars + (element.internalRow << 3);
        const rateZBar = load<f64>(rateBars);
        let zBar = by.forceByZ * forceBar + by.zByZ * rateZBar;
        vBar += by.zByV * rateZBar;
        if (element.internals > 1) {
          vBar += by.wByV * load<f64>(rateBars, 8);
          zBar += by.wByZ * load<f64>(rateBars, 8);
          store<f64>(rateBars + toInternalBar, by.zByW * rateZBar, 8);
        }
        store<f64>(rateBars + toInternalBar, zBar);
      }
      store<f64>(xBar, by.forceByX * forceBar);
      store<f64>(xBar + (count << 3), vBar);
    }
  }

  /** Starts the sweep from the output's derivative with respect to the final state and loads. */
  private seed(impulses: usize): void {
    const program = this.program;
    const nodes = 2 * program.substeps + 1;
    const point = this.path.tape;
    this.path.record();
    this.linearize(point, 1);
    memory.fill(this.filterBars, 0, program.filterStates << 3);
    memory.fill(this.stateBar, 0, 32);
    memory.fill(this.nextBars, 0, program.states << 3);
    store<f64>(this.nextBars, 1);
    this.throughLaws(program.outputToForces, this.nextBars, 0);
    for (let row = 0; row < program.states + program.channelCount; row++) {
      const bar = Sparse.dot(program.outputToStates.starts + (row << 2), this.nextBars);
      const channel = row - program.states;
      if (channel < 0) {
        store<f64>(this.stateBar + (row << 3), bar);
        store<f64>(this.sum + (row << 3), bar);
        store<f64>(this.bars + (row << 3), bar * program.h * (1.0 / 6));
      } else {
        store<f64>(this.nodeBars + (((channel + 1) * nodes - 1) << 3), bar);
        if (impulses) store<f64>(impulses + channel * this.impulseBytes, bar);
      }
    }
  }

  /** One sub-step, whose first stage is recorded at `point`. `impulse` is where the first channel's goes, or null. */
  private backStages(point: usize, substep: i32, impulse: usize): void {
    const program = this.program;
    const h = program.h;
    const nodeBytes = (<usize>(2 * program.substeps + 1)) << 3;
    const stateBytes = (<usize>program.states) << 3;
    const stateBar = this.stateBar;
    const sum = this.sum;
    for (let stage = 3; stage >= 0; stage--) {
      const bars = stage & 1 ? this.bars : this.nextBars;
      const next = stage & 1 ? this.nextBars : this.bars;
      this.throughLaws(program.stageToForces, bars, point + stage);
      // The stage before this one has the weight `weight` in the sum, and reaches this one by `reach`.
      const weight = stage >= 2 ? h * (1.0 / 3) : h * (1.0 / 6);
      const reach = stage === 3 ? h : 0.5 * h;
      let start = program.stageToStates.starts;
      for (let i: usize = 0; i < stateBytes; i += 8, start += 4) {
        const bar = Sparse.dot(start, bars);
        const updated = load<f64>(sum + i) + bar;
        store<f64>(sum + i, updated);
        if (stage > 0) {
          store<f64>(next + i, weight * load<f64>(stateBar + i) + reach * bar);
        } else {
          store<f64>(stateBar + i, updated);
          store<f64>(next + i, weight * updated);
        }
      }
      let nodeBar = this.nodeBars + (RungeKutta.node(substep, stage) << 3);
      for (let channel = 0; channel < program.channelCount; channel++, start += 4, nodeBar += nodeBytes) {
        const bar = Sparse.dot(start, bars);
        store<f64>(nodeBar, load<f64>(nodeBar) + bar);
        if (impulse !== 0 && stage === 3) {
          store<f64>(impulse + channel * this.impulseBytes, (6 * bar) / h);
        }
      }
    }
  }

  /** Sweeps back over the recorded steps. */
  private sweep(from: i32, to: i32, gradient: usize, impulses: usize): void {
    const program = this.program;
    const nodeBytes = (<usize>(2 * program.substeps + 1)) << 3;
    const total = program.steps * program.substeps;
    const isOscillator = program.storeys !== 0 && program.dofs === 1;
    const recorded = <usize>(4 * (to - from) * program.substeps);
    let point = recorded;
    for (let step = to - 1; step >= from; step--) {
      for (let substep = program.substeps - 1; substep >= 0; substep--) {
        if (point === recorded || point % CHUNK === 0) {
          const first = (point - 1) & ~(CHUNK - 1);
          this.linearize(this.tape + first * this.pointBytes, point - first);
        }
        point -= 4;
        const lag = total - (step * program.substeps + substep);
        const impulse = impulses ? impulses + (lag << 3) : 0;
        if (isOscillator)
          backOscillator(program, this.stateBar, this.partialsAt(point), this.nodeBars + (substep << 4), impulse);
        else this.backStages(point, substep, impulse);
      }
      if (step < 0) continue;
      for (let i = 0; i < program.channelCount; i++) {
        Channel.at(program.channels, i).pullBack(step, this.nodeBars + <usize>i * nodeBytes, this.filterBars, gradient);
      }
    }
  }
}
