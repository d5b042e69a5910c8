import { Element } from "../laws/element";
import { Block } from "./block";

/**
 * One storey of two paths, as the chain stepper keeps it: the stage, the start of the sub-step, and the Runge–Kutta sum.
 * With everything at a constant offset from one pointer, the stepper's loop needs few enough registers to spill none.
 */
@unmanaged
export class Cell {
  q: v128;
  v: v128;
  z: v128;
  w: v128;
  startQ: v128;
  startV: v128;
  startZ: v128;
  startW: v128;
  sumQ: v128;
  sumV: v128;
  sumZ: v128;
  sumW: v128;
}

export const CELL_BYTES: usize = 192;

/** Moves a chain's state between its cells and the block's work rows, where everything else expects it. */
export class Cells {
  /** The first cell of a storey, counted from 0. Storey −1 is the ground, which stays zero. */
  @inline static of(block: Block, storey: i32): usize {
    return block.cells + <usize>(storey + 1) * (block.lanes >> 1) * CELL_BYTES;
  }

  @inline private static move(cell: usize, row: usize, stride: usize, toCells: bool): void {
    for (let at = cell, to = row, end = row + stride; to < end; at += CELL_BYTES, to += 16) {
      if (toCells) v128.store(at, v128.load(to));
      else v128.store(to, v128.load(at));
    }
  }

  /** Takes the state from the work rows. The cells hold it from then on. */
  static adopt(block: Block): void {
    Cells.exchange(block, true);
    block.isInCells = true;
  }

  /** Brings the work rows up to date. */
  static publish(block: Block): void {
    Cells.exchange(block, false);
  }

  @inline private static exchange(block: Block, toCells: bool): void {
    const program = block.program;
    const stride = block.stride;
    for (let i = 0; i < program.dofs; i++) {
      const cell = Cells.of(block, i);
      const element = Element.at(program.elements, i);
      Cells.move(cell, block.row(i), stride, toCells);
      Cells.move(cell + 16, block.row(program.dofs + i), stride, toCells);
      if (element.internals > 0) Cells.move(cell + 32, block.row(<i32>element.internalRow), stride, toCells);
      if (element.internals > 1) Cells.move(cell + 48, block.row(<i32>element.internalRow + 1), stride, toCells);
    }
  }

  /** Appends the first lane's states to the tape, as `Block.record` does. A chain's laws never read the channel. */
  static record(block: Block): void {
    const program = block.program;
    const point = block.tape;
    for (let i = 0; i < program.dofs; i++) {
      const cell = Cells.of(block, i);
      const element = Element.at(program.elements, i);
      store<f64>(point + (i << 3), load<f64>(cell));
      store<f64>(point + ((program.dofs + i) << 3), load<f64>(cell, 16));
      if (element.internals > 0) store<f64>(point + (element.internalRow << 3), load<f64>(cell, 32));
      if (element.internals > 1) store<f64>(point + (element.internalRow << 3), load<f64>(cell, 48), 8);
    }
    block.tape += (program.states + 1) << 3;
  }
}
