// The stepper for a shear building: one pass a storey and stage, from the roof down.
import { Element, withLaw } from "../laws/element";
import { V } from "../support/simd";
import { Block } from "./block";
import { settle } from "./general";
import { STOREY_BYTES, Storey } from "./program";
import { RungeKutta } from "./runge-kutta";

/**
 * One stage of one storey and the floor on it. `carry` brings down the shear of the storey above, and the floor is
 * updated in place, since the storeys that read it are done.
 */
@unmanaged
class StoreyStage {
  run<Law>(law: Law, element: Element, block: Block): void {
    if (block.stage === 0) this.pass<Law>(0, law, element, block);
    else if (block.stage === 3) this.pass<Law>(3, law, element, block);
    else this.pass<Law>(1, law, element, block);
  }

  @inline private pass<Law>(kind: i32, law: Law, element: Element, block: Block): void {
    const program = block.program;
    const stride = block.stride;
    const storey = changetype<Storey>(program.storeys + element.index * STOREY_BYTES);
    const reach = RungeKutta.reach(block.stage, program.h);
    const weight = RungeKutta.weight(block.stage, program.h);
    const toStart = block.start - block.work;
    const toSum = block.sum - block.work;
    const qs = block.work + element.index * stride;
    const vs = qs + <usize>program.dofs * stride;
    const zs = block.work + element.internalRow * stride;
    // The ground is read from the rates' first row, which starts at zero and which this stepper never writes.
    const qsBelow = element.index ? qs - stride : block.rates;
    const vsBelow = element.index ? vs - stride : block.rates;
    const carry = block.carry;
    const loads = block.load;
    const paces = block.pace;
    for (let i: usize = 0; i < stride; i += 16) {
      const q = v128.load(qs + i);
      const velocity = v128.load(vs + i);
      const x = f64x2.sub(q, v128.load(qsBelow + i));
      const v = f64x2.sub(velocity, v128.load(vsBelow + i));
      const z = isDefined(law.rateZ) ? v128.load(zs + i) : x;
      const w = isDefined(law.rateW) ? v128.load(zs + stride + i) : x;
      const force = law.force(x, v, z);
      const shear = V.madd(storey.damping, v, force);
      const driven = f64x2.sub(f64x2.mul(storey.influence, v128.load(loads + i)), f64x2.mul(storey.drag, velocity));
      const acceleration = V.madd(storey.inverseMass, f64x2.sub(v128.load(carry + i), shear), driven);
      v128.store(carry + i, shear);
      RungeKutta.update(kind, qs + i, toStart, toSum, q, velocity, reach, weight);
      RungeKutta.update(kind, vs + i, toStart, toSum, velocity, acceleration, reach, weight);
      if (isDefined(law.rateZ)) {
        const rate = law.rateZ(v, z, w);
        RungeKutta.update(kind, zs + i, toStart, toSum, z, rate, reach, weight);
      }
      if (isDefined(law.rateW)) {
        const rate = law.rateW(v, z);
        RungeKutta.update(kind, zs + stride + i, toStart, toSum, w, rate, reach, weight);
      }
      if (isDefined(law.pace)) {
        if (kind === 0) v128.store(paces + i, f64x2.pmax(v128.load(paces + i), law.pace(x, v, w)));
      }
    }
  }
}

/** One step of every path. */
export function stepChain(block: Block): void {
  const program = block.program;
  const nodes = block.nodesOf(0);
  for (let substep = 0; substep < program.substeps; substep++) {
    for (let stage = 0; stage < 4; stage++) {
      if (block.tape) block.record();
      block.stage = stage;
      block.load = nodes.first + <usize>RungeKutta.node(substep, stage) * nodes.stride;
      block.fillRow(block.carry, f64x2.splat(0));
      for (let i = program.dofs - 1; i >= 0; i--) withLaw<StoreyStage, Block>(Element.at(program.elements, i), block);
    }
    if (program.settles) settle(block);
  }
}
