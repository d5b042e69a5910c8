// The stepper for a shear building: one pass an element and stage, from the roof down.
import { Element, withLaw } from "../laws/element";
import { Inline } from "../laws/table";
import { IS_SINGLE, V } from "../support/simd";
import { Block } from "./block";
import { CELL_BYTES, Cell, Cells, SHARED_BYTES } from "./cells";
import { Storey } from "./program";
import { RungeKutta } from "./runge-kutta";
import { Taped } from "./tape";

/** What the storeys of one vector share within a stage. */
@unmanaged
class Shared {
  /** The shear of the storey above, less `beside`. */
  carry: v128;
  load: v128;
  pace: v128;
  /** The force of this storey's laws after the first. */
  beside: v128;
}

/** One stage of one element. A storey's first element comes last, and updates the floor in place, since its readers are done. */
@unmanaged
class ElementStage {
  run<Law>(law: Law, element: Element, block: Block): void {
    if (isDefined(law.evaluate)) return;
    else if (block.cell !== block.floor || block.tape) {
      for (let each = element; each; each = Cells.descend(block, each)) this.pass<Law>(false, block.stage, each, block);
    } else if (block.stage === 0) this.pass<Law>(true, 0, element, block);
    else if (block.stage === 3) this.pass<Law>(true, 3, element, block);
    else this.pass<Law>(true, 1, element, block);
  }

  /** `isUsual` is a constant, and says that this is a storey's first element, that nothing is recorded, and that `stage` is constant too. */
  @inline private pass<Law>(isUsual: bool, stage: i32, element: Element, block: Block): void {
    const reach = block.reach;
    const weight = block.weight;
    const pitch = block.pitch;
    const toFloor: usize = isUsual ? 0 : block.floor - block.cell;
    let own = element.parameters + block.shift;
    let memory = block.memory + element.memoryOffset;
    let at = block.cell;
    let under = block.floorBelow;
    for (let lane = block.shared, end = block.sharedEnd; lane < end; lane += SHARED_BYTES) {
      const law = changetype<Law>(own);
      const cell = changetype<Cell>(at);
      const shared = changetype<Shared>(lane);
      const q = changetype<Cell>(at + toFloor).q;
      const velocity = changetype<Cell>(at + toFloor).v;
      const x = V.sub(q, changetype<Cell>(under).q);
      const v = V.sub(velocity, changetype<Cell>(under).v);
      const z = isDefined(law.rateZ) ? cell.z : x;
      const w = isDefined(law.rateW) ? cell.w : x;
      const force = Inline.force<Law>(law, x, v, z, memory);
      if (!isUsual && !IS_SINGLE && block.tape) {
        Taped.write<Law>(law, block.tape, x, v, z, w);
        block.tape += Taped.bytes<Law>(law);
      }
      if (toFloor) {
        shared.carry = V.sub(shared.carry, force);
        shared.beside = V.add(shared.beside, force);
      } else {
        const storey = Storey.before(own);
        const shear = V.add(V.madd(storey.damping, v, V.mul(storey.stiffness, x)), force);
        const driven = V.sub(V.madd(storey.influence, shared.load, storey.constant), V.mul(storey.drag, velocity));
        const acceleration = V.madd(storey.inverseMass, V.sub(shared.carry, shear), driven);
        shared.carry = shear;
        cell.update(0, stage, q, velocity, reach, weight);
        cell.update(1, stage, velocity, acceleration, reach, weight);
      }
      let start = z;
      if (stage === 0) {
        start = Inline.commit<Law>(law, x, z, force, memory);
        if (isDefined(law.pace)) shared.pace = V.max(shared.pace, law.pace(x, v, z, w));
      }
      if (isDefined(law.rateZ)) cell.update(2, stage, start, law.rateZ(v, z, w), reach, weight);
      if (isDefined(law.rateW)) cell.update(3, stage, w, law.rateW(v, z), reach, weight);
      if (isDefined(law.trial)) memory += block.program.memoryBytes;
      at += CELL_BYTES;
      under += CELL_BYTES;
      own += pitch;
    }
  }
}

/** One stage, where every storey has one law. */
function passSingles(block: Block): void {
  const elements = block.program.elements;
  const pitch = (block.stride >> 4) * CELL_BYTES;
  block.floorBelow = Cells.of(block, block.program.dofs - 1);
  for (block.singlesBelow = block.program.dofs; block.singlesBelow > 0; ) {
    block.cell = block.floorBelow;
    block.floor = block.floorBelow;
    block.floorBelow -= pitch;
    withLaw<ElementStage, Block>(Element.at(elements, --block.singlesBelow), block);
  }
}

function passParallel(block: Block): void {
  const program = block.program;
  const end = block.sharedEnd;
  block.floorBelow = Cells.of(block, program.firstElement(program.dofs - 1));
  for (let storey = program.dofs - 1; storey >= 0; storey--) {
    const first = program.firstElement(storey);
    const last = program.firstElement(storey + 1) - 1;
    block.floor = block.floorBelow;
    block.floorBelow = Cells.of(block, storey ? program.firstElement(storey - 1) : -1);
    for (let i = last; i >= first; i--) {
      block.cell = Cells.of(block, i);
      withLaw<ElementStage, Block>(Element.at(program.elements, i), block);
    }
    for (let lane = block.shared; last > first && lane < end; lane += SHARED_BYTES) {
      const shared = changetype<Shared>(lane);
      shared.carry = V.add(shared.carry, shared.beside);
      shared.beside = V.of(0);
    }
  }
}

/** One sub-step of every path. */
export function stepChain(block: Block, substep: i32): void {
  const program = block.program;
  const end = block.sharedEnd;
  Cells.adopt(block);
  for (let stage = 0; stage < 4; stage++) {
    block.stage = stage;
    block.reach = RungeKutta.reach(stage, program.h);
    block.weight = RungeKutta.weight(stage, program.h);
    const loads = block.nodesOf(0).at(RungeKutta.node(substep, stage));
    for (let lane = block.shared, i: usize = 0; lane < end; lane += SHARED_BYTES, i += 16) {
      const shared = changetype<Shared>(lane);
      shared.carry = V.of(0);
      shared.load = v128.load(loads + i);
      if (stage === 0) shared.pace = v128.load(block.pace + i);
      else if (stage === 1) v128.store(block.pace + i, shared.pace);
    }
    if (program.elementCount === program.dofs) passSingles(block);
    else passParallel(block);
  }
}
