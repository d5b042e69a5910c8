import { Element } from "../laws/element";
import { Reader } from "../support/reader";
import { CHANNEL_BYTES, Channel } from "./channel";
import { Sparse } from "./sparse";

export const STOREY_BYTES: usize = 64;

/** One floor of a chain, and the storey below it. Each number is stored twice. */
@unmanaged
export class Storey {
  inverseMass: v128;
  /** The dashpot across the storey. */
  damping: v128;
  /** The floor's deceleration per unit velocity, from mass-proportional damping. */
  drag: v128;
  /** The floor's acceleration per unit of the channel. */
  influence: v128;
}

/**
 * A structure and its loads as one first-order system; `src/kernel/program.ts` writes it.
 * Its linear parts are sparse matrices over the rows
 *
 *   displacements | velocities | internal variables | channels | 1 | forces | deformations | deformation rates
 */
@unmanaged
export class Program {
  /** The sub-step, in s. */
  h: f64;
  steps: i32;
  substeps: i32;
  /** The length of one path's input vector. */
  inputSize: i32;
  dofs: i32;
  /** How many state rows there are; the channels come next. */
  states: i32;
  channelCount: i32;
  channels: usize;
  filterStates: i32;
  elementCount: i32;
  elements: usize;
  /** Deformations, then their rates. */
  gather: Sparse;
  /** The rates of the displacements and velocities. */
  motion: Sparse;
  /** The responses. The first is the one that is differentiated. */
  outputs: Sparse;
  /** Whether the outputs read more than the state. */
  outputsNeedForces: bool;
  /** Whether any law has a `settle`. */
  settles: bool;
  /** For a chain with one law a storey and one channel, its storeys from the ground up; otherwise null. */
  storeys: usize;
  /** The transposes that the adjoint uses, for a stage and for the first output. */
  stageToForces: Sparse;
  stageToStates: Sparse;
  outputToForces: Sparse;
  outputToStates: Sparse;

  @inline get forceRow(): i32 {
    return this.states + this.channelCount + 1;
  }

  @inline get rows(): i32 {
    return this.forceRow + 3 * this.elementCount;
  }

  static read(reader: Reader): Program {
    const arena = reader.arena;
    const program = changetype<Program>(arena.take(offsetof<Program>()));
    program.h = reader.real();
    program.steps = reader.whole();
    program.substeps = reader.whole();
    program.inputSize = reader.whole();
    program.dofs = reader.whole();
    program.states = reader.whole();
    program.outputsNeedForces = reader.whole() !== 0;
    program.settles = reader.whole() !== 0;

    program.channelCount = reader.whole();
    program.channels = arena.take(<usize>program.channelCount * CHANNEL_BYTES);
    for (let i = 0; i < program.channelCount; i++) {
      const channel = Channel.at(program.channels, i);
      channel.read(reader, program.steps, program.substeps, program.filterStates);
      program.filterStates += <i32>channel.order;
    }
    program.elementCount = reader.whole();
    program.elements = Element.read(reader, program.elementCount, 2 * program.dofs);

    program.gather = Sparse.read(reader);
    program.motion = Sparse.read(reader);
    program.outputs = Sparse.read(reader);
    program.stageToForces = Sparse.read(reader);
    program.stageToStates = Sparse.read(reader);
    program.outputToForces = Sparse.read(reader);
    program.outputToStates = Sparse.read(reader);

    if (reader.whole()) {
      program.storeys = arena.take(<usize>program.dofs * STOREY_BYTES);
      for (let i = 0; i < 4 * program.dofs; i++) v128.store(program.storeys + (i << 4), f64x2.splat(reader.real()));
    }
    return program;
  }
}
