import { Element } from "../laws/element";
import { Block } from "./block";
import { RungeKutta } from "./runge-kutta";

/**
 * One element of one vector of paths, as the chain stepper keeps it: the stage, the start of the sub-step, and the
 * Runge–Kutta sum. The first element of a storey also holds the floor on it. With everything at a constant offset from one
 * pointer, the stepper's loop needs few enough registers to spill none.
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

  /** `RungeKutta.update` for q, v, z or w, which are variables 0 to 3. */
  @inline update(variable: usize, stage: i32, value: v128, rate: v128, reach: v128, weight: v128): void {
    RungeKutta.update(stage, changetype<usize>(this) + (variable << 4), 64, 128, value, rate, reach, weight);
  }
}

export const CELL_BYTES: usize = 192;
/** The room for what the storeys of one vector share within a stage. */
export const SHARED_BYTES: usize = 80;

/** Moves a chain's state between its cells and the block's work rows, where everything else expects it. */
export class Cells {
  /** The first cell of an element. Element −1 is the ground, which stays zero. */
  @inline static of(block: Block, element: i32): usize {
    return block.cells + <usize>(element + 1) * (block.stride >> 4) * CELL_BYTES;
  }

  @inline private static move(cell: usize, row: usize, stride: usize, toCells: bool): void {
    if (toCells)
      for (let at = cell, to = row; to < row + stride; at += CELL_BYTES, to += 16) v128.store(at, v128.load(to));
    else for (let at = cell, to = row; to < row + stride; at += CELL_BYTES, to += 16) v128.store(to, v128.load(at));
  }

  /**
   * Moves a pass on to the storey below and returns its element, if that is a single law of the same kind; otherwise null.
   * With one vector, choosing the law anew would cost as much as the arithmetic.
   */
  @inline static descend(block: Block, element: Element): Element {
    const below = Element.at(changetype<usize>(element), -1);
    if (block.singlesBelow === 0 || below.kind !== element.kind) return changetype<Element>(0);
    const floor = block.floorBelow;
    block.floorBelow = 2 * floor - block.floor;
    block.floor = floor;
    block.cell = floor;
    block.singlesBelow--;
    return below;
  }

  /** Makes sure that the cells hold the state, which is about to change there. */
  @inline static adopt(block: Block): void {
    if (!block.isInCells) Cells.exchange(block, true);
    block.isInCells = true;
    block.isInRows = false;
  }

  static exchange(block: Block, toCells: bool): void {
    const program = block.program;
    const stride = block.stride;
    for (let i = 0; i < program.dofs; i++)
      Cells.move(Cells.of(block, program.firstElement(i)), block.row(i), stride, toCells);
    Cells.exchangeVelocities(block, toCells);
    for (let i = 0; i < program.elementCount; i++) {
      const element = Element.at(program.elements, i);
      for (let j = 0; j < element.internals; j++) {
        Cells.move(Cells.of(block, i) + 32 + (j << 4), block.row(<i32>element.internalRow + j), stride, toCells);
      }
    }
  }

  static exchangeVelocities(block: Block, toCells: bool): void {
    const program = block.program;
    for (let i = 0; i < program.dofs; i++) {
      Cells.move(Cells.of(block, program.firstElement(i)) + 16, block.row(program.dofs + i), block.stride, toCells);
    }
  }
}
