import { Element } from "../laws/element";
import { POINTS_BYTES, Points } from "../laws/table";
import { Arena } from "../support/arena";
import { Channel } from "./channel";
import { Program } from "./program";

/** Where a channel's values for the current step lie. */
@unmanaged
export class Nodes {
  first: usize;
  /** Bytes from one node's row to the next. Zero when they are all the same row. */
  stride: usize;
}

/** Paths that are stepped side by side. Every array is a list of rows, and a row holds one double a path. */
@unmanaged
export class Block {
  program: Program;
  lanes: usize;
  /** The length of a row, in bytes. */
  stride: usize;
  /** The rows that `Program` describes. Its state rows hold the state between sub-steps, and the stage within one. */
  work: usize;
  /** The state at the start of the sub-step, the Runge–Kutta sum so far, and the stage's rates. */
  start: usize;
  sum: usize;
  rates: usize;
  inputs: usize;
  filters: usize;
  outputs: usize;
  pace: usize;
  peak: usize;
  /** A `Nodes` for each channel, and a `Points` for each element. */
  nodes: usize;
  points: usize;
  /** Where the first lane of each stage is recorded for the adjoint, or null. */
  tape: usize;
  /** The chain and oscillator steppers' own memory (see cells.ts and chain.ts), and whether the state is there and not in `work`. */
  cells: usize;
  shared: usize;
  sharedEnd: usize;
  isInCells: bool;
  /** Their pass in progress. They are read from here so that the compiler cannot recompute them in the loop. */
  stage: i32;
  cell: usize;
  cellBelow: usize;
  storey: usize;
  reach: v128;
  half: v128;
  weight: v128;

  static create(program: Program, lanes: usize, inputSize: i32, arena: Arena): Block {
    const block = changetype<Block>(arena.take(offsetof<Block>()));
    const stride = lanes << 3;
    block.program = program;
    block.lanes = lanes;
    block.stride = stride;
    block.work = arena.take(<usize>program.rows * stride);
    block.start = arena.take(<usize>program.states * stride);
    block.sum = arena.take(<usize>program.states * stride);
    block.rates = arena.take(<usize>program.states * stride);
    block.inputs = arena.take(<usize>inputSize * stride);
    block.filters = arena.take(<usize>program.filterStates * stride);
    block.outputs = arena.take(<usize>program.outputs.rows * stride);
    block.pace = arena.take(stride);
    block.peak = arena.take(stride);
    if (program.storeys) {
      block.cells = arena.take(<usize>(program.dofs + 1) * 12 * stride);
      block.shared = arena.take(3 * stride);
      block.sharedEnd = block.shared + 3 * stride;
    }

    block.nodes = arena.take(program.channelCount << 3);
    for (let i = 0; i < program.channelCount; i++) {
      const channel = Channel.at(program.channels, i);
      if (channel.isPlain) continue;
      block.nodesOf(i).first = arena.take(channel.nodes * stride);
      block.nodesOf(i).stride = stride;
    }
    block.points = arena.take(program.elementCount * POINTS_BYTES);
    for (let i = 0; i < program.elementCount; i++) {
      const at = block.pointsOf(i);
      const internalRow = Element.at(program.elements, i).internalRow;
      at.stride = stride;
      at.force = block.row(program.forceRow + i);
      at.x = at.force + <usize>program.elementCount * stride;
      at.v = at.x + <usize>program.elementCount * stride;
      at.z = block.work + internalRow * stride;
      at.rateZ = block.rates + internalRow * stride;
      at.pace = block.pace;
    }
    return block;
  }

  @inline row(index: i32): usize {
    return this.work + <usize>index * this.stride;
  }

  @inline nodesOf(channel: i32): Nodes {
    return changetype<Nodes>(this.nodes + (channel << 3));
  }

  @inline pointsOf(element: i32): Points {
    return changetype<Points>(this.points + element * POINTS_BYTES);
  }

  fillRow(row: usize, value: v128): void {
    for (let i: usize = 0; i < this.stride; i += 16) v128.store(row + i, value);
  }

  /** Puts every path at rest. */
  reset(): void {
    const program = this.program;
    memory.fill(this.work, 0, <usize>program.rows * this.stride);
    memory.fill(this.filters, 0, <usize>program.filterStates * this.stride);
    memory.fill(this.pace, 0, this.stride);
    memory.fill(this.shared, 0, this.sharedEnd - this.shared);
    this.isInCells = false;
    this.fillRow(this.row(program.forceRow - 1), f64x2.splat(1));
    this.tape = 0;
  }

  /** Evaluates every channel over one step. */
  @inline prepareLoads(step: i32): void {
    const program = this.program;
    for (let i = 0; i < program.channelCount; i++) {
      const channel = Channel.at(program.channels, i);
      if (channel.isPlain) this.nodesOf(i).first = this.inputs + (channel.offset + <usize>step) * this.stride;
      else channel.evaluate(step, this.inputs, this.filters, this.nodesOf(i).first, this.stride);
    }
  }

  /** Copies every channel's value at one node into the work rows. */
  takeLoads(node: i32): void {
    const program = this.program;
    for (let i = 0, to = this.row(program.states); i < program.channelCount; i++) {
      let from = this.nodesOf(i).first + <usize>node * this.nodesOf(i).stride;
      for (const end = to + this.stride; to < end; to += 16, from += 16) v128.store(to, v128.load(from));
    }
  }

  /** Appends the first lane's states and channels to the tape. */
  @inline record(): void {
    let to = this.tape;
    const stride = this.stride;
    const end = to + ((this.program.forceRow - 1) << 3);
    for (let from = this.work; to < end; from += stride, to += 8) store<f64>(to, load<f64>(from));
    this.tape = end;
  }
}
