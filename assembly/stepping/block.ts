import { Element } from "../laws/element";
import { POINTS_BYTES, Points } from "../laws/table";
import { Arena } from "../support/arena";
import { Generator } from "../support/normals";
import { Lanes, Rows } from "../support/rows";
import { V, WIDTH } from "../support/simd";
import { CELL_BYTES, Cells, SHARED_BYTES } from "./cells";
import { Channel } from "./channel";
import { Program, Stepper } from "./program";

/** Where a channel's values for the current step lie. */
@unmanaged
export class Nodes {
  first: usize;
  /** Bytes from one node's row to the next. Zero when they are all the same row. */
  stride: usize;

  @inline at(node: i32): usize {
    return this.first + <usize>node * this.stride;
  }
}

/** Paths that are stepped side by side. */
@unmanaged
export class Block extends Lanes {
  program: Program;
  /** The program's, unless the adjoint needs the general one. */
  stepper: Stepper;
  lanes: usize;
  /** The rows that `Program` describes. Its state rows hold the state between sub-steps, and the stage within one. */
  work: usize;
  /** The state at the start of the sub-step, the Runge–Kutta sum so far, and the stage's rates. */
  start: usize;
  sum: usize;
  rates: usize;
  /**
   * Each path's input vector. A streamed block has only a row of noise a channel, to be filled before each step, so all
   * its channels must be filters. Either ends with the rows of `uncertain`.
   */
  inputs: usize;
  isStreamed: bool;
  /** The standard normal variables that `synthesize` makes the inputs of. They may be the same rows. */
  variables: usize;
  /** The variables of the program's `variation`. */
  uncertain: usize;
  generator: Generator;
  filters: usize;
  /** The laws' committed variables: `program.memoryBytes` for each vector. */
  memory: usize;
  outputs: usize;
  /** The largest value so far of each output, and of them all. The last is infinite for a path that has collapsed. */
  peaks: usize;
  peak: usize;
  pace: usize;
  /** The step in which a path collapsed, or 0; and its pace until then. */
  collapseStep: usize;
  collapsePace: usize;
  /** Scratch for the rows of `program.collapse`. */
  margins: usize;
  /** A `Nodes` for each channel, and a `Points` for each element. */
  nodes: usize;
  points: usize;
  /** Where the next stage is recorded for the adjoint, or null. */
  tape: usize;
  /** The chain and oscillator steppers' own memory (see cells.ts), and which of it and `work` hold the chain's state. */
  cells: usize;
  shared: usize;
  sharedEnd: usize;
  isInCells: bool;
  isInRows: bool;
  /** Their pass in progress. They are read from here so that the compiler cannot recompute them in the loop. */
  substep: i32;
  stage: i32;
  /** Where every storey has one law, how many lie below the one at hand; otherwise 0. */
  singlesBelow: i32;
  cell: usize;
  floor: usize;
  floorBelow: usize;
  reach: v128;
  weight: v128;

  /** `paths` is rounded up to whole vectors. Multiples of four vectors are fastest. */
  static create(program: Program, paths: usize, isStreamed: bool, arena: Arena): Block {
    const block = changetype<Block>(arena.take(offsetof<Block>()));
    const vectors = (paths + WIDTH - 1) / WIDTH;
    const stride = vectors << 4;
    const variables = program.variation.variables;
    const inputRows = isStreamed ? program.channelCount + variables : program.inputSize;
    block.program = program;
    block.stepper = program.stepper;
    block.lanes = vectors * WIDTH;
    block.stride = stride;
    block.isStreamed = isStreamed;
    block.work = arena.take(<usize>program.rows * stride);
    block.start = arena.take(<usize>program.states * stride);
    block.sum = arena.take(<usize>program.states * stride);
    block.rates = arena.take(<usize>program.rows * stride);
    block.inputs = arena.take(<usize>inputRows * stride);
    block.uncertain = block.inputs + <usize>(inputRows - variables) * stride;
    const isDirect = isStreamed || program.synthesis.isIdentity;
    block.variables = isDirect ? block.inputs : arena.take(<usize>program.synthesis.dimension * stride);
    block.generator = Generator.create(stride, arena);
    block.filters = arena.take(<usize>program.filterRows * stride);
    block.memory = arena.take(vectors * program.memoryBytes);
    block.outputs = arena.take(<usize>program.outputs.rows * stride);
    block.peaks = arena.take(<usize>program.outputs.rows * stride);
    block.peak = arena.take(4 * stride);
    block.pace = block.peak + stride;
    block.collapseStep = block.pace + stride;
    block.collapsePace = block.collapseStep + stride;
    block.margins = arena.take(<usize>program.collapse.rows * stride);
    if (program.stepper === Stepper.Chain || program.stepper === Stepper.Oscillator) {
      block.cells = arena.take(<usize>(program.elementCount + 1) * vectors * CELL_BYTES);
      block.shared = arena.take(vectors * SHARED_BYTES);
      block.sharedEnd = block.shared + vectors * SHARED_BYTES;
    }
    if (variables) {
      const constants = arena.take(vectors * program.constantBytes);
      block.shift = constants - program.constants;
      block.pitch = program.constantBytes;
      for (let i: usize = 0; i < vectors; i++) memory.copy(constants + i * block.pitch, program.constants, block.pitch);
    }
    block.placeChannels(arena);
    block.placeElements(arena);
    return block;
  }

  private placeChannels(arena: Arena): void {
    const program = this.program;
    this.nodes = arena.take(program.channelCount << 3);
    for (let i = 0; i < program.channelCount; i++) {
      const channel = Channel.at(program.channels, i);
      this.nodesOf(i).first = arena.take((channel.nodes + <usize>channel.order) * this.stride);
      this.nodesOf(i).stride = channel.isPlain ? 0 : this.stride;
    }
  }

  private placeElements(arena: Arena): void {
    const program = this.program;
    const stride = this.stride;
    this.points = arena.take(program.elementCount * POINTS_BYTES);
    for (let i = 0; i < program.elementCount; i++) {
      const at = this.pointsOf(i);
      const element = Element.at(program.elements, i);
      at.stride = stride;
      at.shift = this.shift;
      at.pitch = this.pitch;
      at.force = this.row(program.forceRow + i);
      at.x = at.force + <usize>program.elementCount * stride;
      at.v = at.x + <usize>program.elementCount * stride;
      at.z = this.work + element.internalRow * stride;
      at.rateZ = this.rates + element.internalRow * stride;
      at.memory = this.memory + element.memoryOffset;
      at.memoryPitch = program.memoryBytes;
    }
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

  /** The size of `memory`. */
  @inline get memoryBytes(): usize {
    return (this.stride >> 4) * this.program.memoryBytes;
  }

  synthesize(): void {
    if (this.variables !== this.inputs) this.program.synthesis.apply(this.variables, this.inputs, this.stride);
  }

  /** Gives the lanes the variables of the paths from `firstPath` on. */
  draw(seed: f64, stream: f64, firstPath: f64): void {
    this.generator.seed(seed, stream, firstPath);
    this.generator.fill(this.variables, this.program.synthesis.dimension);
    this.synthesize();
  }

  /** Puts vectors of doubles in the lanes, as their variables or as their inputs. */
  take(vectors: usize, count: i32, areVariables: bool): void {
    Rows.fromVectors(
      areVariables ? this.variables : this.inputs,
      this.stride,
      vectors,
      this.program.sizeOf(areVariables),
      count,
    );
    if (areVariables) this.synthesize();
  }

  /** Puts every path in its state at time zero. The rows of `uncertain` must be filled by now. */
  reset(): void {
    const program = this.program;
    const stride = this.stride;
    const zero = V.of(0);
    Rows.fill(this.work, zero, <usize>program.rows * stride);
    Rows.fill(this.row(program.forceRow - 1), V.of(1), stride);
    Rows.fill(this.filters, zero, <usize>program.filterRows * stride);
    Rows.fill(this.memory, zero, this.memoryBytes);
    Rows.fill(this.peaks, V.of(-Infinity), <usize>program.outputs.rows * stride);
    Rows.fill(this.peak, V.of(-Infinity), stride);
    Rows.fill(this.pace, zero, 3 * stride);
    this.isInCells = false;
    this.isInRows = true;
    this.tape = 0;
    if (program.variation.variables) program.variation.apply(this.uncertain, this);
    for (let row = 0; program.initial && row < program.states; row++) {
      let from = program.initial + (row << 4) + this.shift;
      for (let at = this.row(row), end = at + stride; at < end; at += 16, from += this.pitch)
        v128.store(at, v128.load(from));
    }
  }

  /** Brings the state rows up to date, to be read. */
  @inline publish(): void {
    if (!this.isInRows) Cells.exchange(this, false);
    this.isInRows = true;
  }

  /** The same, to be changed. */
  @inline edit(): void {
    this.publish();
    this.isInCells = false;
  }

  /** Evaluates every channel over one step. */
  @inline prepareLoads(step: i32): void {
    const program = this.program;
    for (let i = 0; i < program.channelCount; i++) {
      const channel = Channel.at(program.channels, i);
      const nodes = this.nodesOf(i);
      const noise = this.inputs + (this.isStreamed ? <usize>i : channel.offset + <usize>step) * this.stride;
      if (channel.isPlain) nodes.first = noise;
      else if (channel.stencil) channel.interpolate(step, this.inputs, nodes.first, this.stride);
      else channel.filter(step, noise, this.filters, nodes.first, this);
    }
  }

  /** Copies every channel's value at one node into the work rows. */
  takeLoads(node: i32): void {
    for (let i = 0; i < this.program.channelCount; i++) {
      Rows.copy(this.row(this.program.states + i), this.nodesOf(i).at(node), this.stride);
    }
  }
}
