import { Element, withLaw } from "../laws/element";
import { Block } from "./block";
import { Cells } from "./cells";
import { stepChain } from "./chain";
import { evaluateForces, General } from "./general";
import { OscillatorStep } from "./oscillator";

/** Takes one step with the fastest stepper that fits. See `evaluateForces` for `dual`. */
export function advance(block: Block, step: i32, dual: bool): void {
  const program = block.program;
  block.prepareLoads(step);
  if (dual || !program.storeys) General.step(block, dual);
  else if (program.dofs === 1) withLaw<OscillatorStep, Block>(Element.at(program.elements, 0), block);
  else stepChain(block);
}

/** Fills the output rows for the end of the step just taken. */
export function observe(block: Block, dual: bool): void {
  const program = block.program;
  if (block.isInCells) Cells.publish(block);
  if (program.outputsNeedForces) {
    block.takeLoads(2 * program.substeps);
    evaluateForces(block, dual);
  }
  program.outputs.apply(block.work, block.outputs, block.lanes);
}

/** Zero if one path's state is finite, and NaN if it has blown up. Adding it to a result passes the verdict on. */
export function poison(block: Block, lane: usize): f64 {
  let total: f64 = 0;
  for (let row = 0; row < block.program.states; row++) total += 0 * load<f64>(block.row(row) + (lane << 3));
  return total;
}
