// The stepper for a shear building: one pass a storey and stage, from the roof down.
import { Element, withLaw } from "../laws/element";
import { V } from "../support/simd";
import { Block } from "./block";
import { CELL_BYTES, Cell, Cells } from "./cells";
import { STOREY_BYTES, Storey } from "./program";
import { RungeKutta } from "./runge-kutta";

/** What the storeys of two paths share within a stage. */
@unmanaged
class Shared {
  /** The shear of the storey above. */
  carry: v128;
  load: v128;
  pace: v128;
}

/** One stage of one storey and the floor on it. The floor is updated in place, since the storeys that read it are done. */
@unmanaged
class StoreyStage {
  run<Law>(law: Law, _element: Element, block: Block): void {
    if (block.stage === 0) this.pass<Law>(0, law, block);
    else if (block.stage === 3) this.pass<Law>(3, law, block);
    else this.pass<Law>(1, law, block);
  }

  /** `kind` is 0, 1 or 3, as in `RungeKutta.update`. That is written out here, so that the fields' offsets stay constants. */
  @inline private pass<Law>(kind: i32, law: Law, block: Block): void {
    const storey = changetype<Storey>(block.storey);
    const reach = block.reach;
    const weight = block.weight;
    let at = block.cell;
    let under = block.cellBelow;
    for (
      let lane = block.shared, end = block.sharedEnd;
      lane < end;
      lane += 48, at += CELL_BYTES, under += CELL_BYTES
    ) {
      const cell = changetype<Cell>(at);
      const shared = changetype<Shared>(lane);
      const q = cell.q;
      const velocity = cell.v;
      const x = f64x2.sub(q, changetype<Cell>(under).q);
      const v = f64x2.sub(velocity, changetype<Cell>(under).v);
      const z = isDefined(law.rateZ) ? cell.z : x;
      const w = isDefined(law.rateW) ? cell.w : x;
      const force = law.force(x, v, z);
      const shear = V.madd(storey.damping, v, force);
      const driven = f64x2.sub(f64x2.mul(storey.influence, shared.load), f64x2.mul(storey.drag, velocity));
      const acceleration = V.madd(storey.inverseMass, f64x2.sub(shared.carry, shear), driven);
      shared.carry = shear;
      if (kind === 0) cell.startQ = q;
      const sumQ = V.madd(weight, velocity, kind === 0 ? q : cell.sumQ);
      if (kind !== 3) cell.sumQ = sumQ;
      cell.q = kind === 3 ? sumQ : V.madd(reach, velocity, kind === 0 ? q : cell.startQ);
      if (kind === 0) cell.startV = velocity;
      const sumV = V.madd(weight, acceleration, kind === 0 ? velocity : cell.sumV);
      if (kind !== 3) cell.sumV = sumV;
      cell.v = kind === 3 ? sumV : V.madd(reach, acceleration, kind === 0 ? velocity : cell.startV);
      if (isDefined(law.rateZ)) {
        const rate = law.rateZ(v, z, w);
        if (kind === 0) cell.startZ = z;
        const sumZ = V.madd(weight, rate, kind === 0 ? z : cell.sumZ);
        if (kind !== 3) cell.sumZ = sumZ;
        cell.z = kind === 3 ? sumZ : V.madd(reach, rate, kind === 0 ? z : cell.startZ);
      }
      if (isDefined(law.rateW)) {
        const rate = law.rateW(v, z);
        if (kind === 0) cell.startW = w;
        const sumW = V.madd(weight, rate, kind === 0 ? w : cell.sumW);
        if (kind !== 3) cell.sumW = sumW;
        cell.w = kind === 3 ? sumW : V.madd(reach, rate, kind === 0 ? w : cell.startW);
      }
      if (isDefined(law.pace)) {
        if (kind === 0) shared.pace = f64x2.pmax(shared.pace, law.pace(x, v, w));
      }
      if (isDefined(law.settle)) {
        if (kind === 3) cell.z = law.settle(cell.z);
      }
    }
  }
}

/** One step of every path. */
export function stepChain(block: Block): void {
  const program = block.program;
  const nodes = block.nodesOf(0);
  const pitch = (block.lanes >> 1) * CELL_BYTES;
  if (!block.isInCells) Cells.adopt(block);
  for (let substep = 0; substep < program.substeps; substep++) {
    for (let stage = 0; stage < 4; stage++) {
      if (block.tape) Cells.record(block);
      block.stage = stage;
      block.reach = RungeKutta.reach(stage, program.h);
      block.weight = RungeKutta.weight(stage, program.h);
      let load = nodes.first + <usize>RungeKutta.node(substep, stage) * nodes.stride;
      for (let lane = block.shared, end = block.sharedEnd; lane < end; lane += 48, load += 16) {
        changetype<Shared>(lane).carry = f64x2.splat(0);
        changetype<Shared>(lane).load = v128.load(load);
      }
      block.cellBelow = Cells.of(block, program.dofs - 1);
      for (let i = program.dofs - 1; i >= 0; i--) {
        block.cell = block.cellBelow;
        block.cellBelow -= pitch;
        block.storey = program.storeys + <usize>i * STOREY_BYTES;
        withLaw<StoreyStage, Block>(Element.at(program.elements, i), block);
      }
    }
  }
  for (let lane = block.shared, pace = block.pace; lane < block.sharedEnd; lane += 48, pace += 16) {
    v128.store(pace, f64x2.pmax(v128.load(pace), changetype<Shared>(lane).pace));
  }
}
