// The stepper for any structure: sparse products around one pass a law.
import { Element, withLaw } from "../laws/element";
import { PARTIALS_BYTES, PointPartials } from "../laws/partials";
import { Derivatives, Points, Settling, Values } from "../laws/table";
import { Block } from "./block";
import { RungeKutta } from "./runge-kutta";

const PARTIALS: usize = memory.data(<i32>PARTIALS_BYTES, 16);

/** Replaces the second lane of a law's outputs by their derivative along the second lane of its inputs. */
function differentiate(element: Element, at: Points): void {
  memory.fill(PARTIALS, 0, PARTIALS_BYTES);
  at.partials = PARTIALS;
  withLaw<Derivatives, Points>(element, at);
  const by = changetype<PointPartials>(PARTIALS);
  const dv = load<f64>(at.v, 8);
  const dz = element.internals > 0 ? load<f64>(at.z, 8) : 0;
  const dw = element.internals > 1 ? load<f64>(at.z, 24) : 0;
  store<f64>(at.force, by.forceByX * load<f64>(at.x, 8) + by.forceByV * dv + by.forceByZ * dz, 8);
  if (element.internals > 0) store<f64>(at.rateZ, by.zByV * dv + by.zByZ * dz + by.zByW * dw, 8);
  if (element.internals > 1) store<f64>(at.rateZ, by.wByV * dv + by.wByZ * dz, 24);
}

/**
 * Fills the deformation, force and internal-rate rows from the state and channel rows.
 * With `dual`, the block has two lanes: a path, and its derivative in some direction. Everything but the laws is
 * linear and treats the two alike, so this is all that forward differentiation needs.
 */
export function evaluateForces(block: Block, dual: bool): void {
  const program = block.program;
  program.gather.apply(block.work, block.row(program.forceRow + program.elementCount), block.lanes);
  for (let i = 0; i < program.elementCount; i++) {
    withLaw<Values, Points>(Element.at(program.elements, i), block.pointsOf(i));
    if (dual) differentiate(Element.at(program.elements, i), block.pointsOf(i));
  }
}

export function settle(block: Block): void {
  const program = block.program;
  for (let i = 0; i < program.elementCount; i++) {
    withLaw<Settling, Points>(Element.at(program.elements, i), block.pointsOf(i));
  }
}

export class General {
  @inline private static update(kind: i32, block: Block, stage: i32): void {
    const reach = RungeKutta.reach(stage, block.program.h);
    const weight = RungeKutta.weight(stage, block.program.h);
    const toStart = block.start - block.work;
    const toSum = block.sum - block.work;
    const toRate = block.rates - block.work;
    for (let at = block.work, end = block.row(block.program.states); at < end; at += 16) {
      RungeKutta.update(kind, at, toStart, toSum, v128.load(at), v128.load(at + toRate), reach, weight);
    }
  }

  /** One step of every path. */
  static step(block: Block, dual: bool): void {
    const program = block.program;
    for (let substep = 0; substep < program.substeps; substep++) {
      for (let stage = 0; stage < 4; stage++) {
        if (stage !== 2) block.takeLoads(RungeKutta.node(substep, stage));
        if (block.tape) block.record();
        evaluateForces(block, dual);
        program.motion.apply(block.work, block.rates, block.lanes);
        if (stage === 0) General.update(0, block, stage);
        else if (stage === 3) General.update(3, block, stage);
        else General.update(1, block, stage);
      }
      if (program.settles) settle(block);
    }
  }
}
