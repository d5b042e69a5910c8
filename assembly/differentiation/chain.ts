// One sub-step of a chain, backward: one pass an element and stage, from the roof down, as in the stepper.
import { Element, withLaw } from "../laws/element";
import { CELL_BYTES, Cell, Cells, SHARED_BYTES } from "../stepping/cells";
import { Storey } from "../stepping/program";
import { RungeKutta } from "../stepping/runge-kutta";
import { Taped } from "../stepping/tape";
import { V } from "../support/simd";
import { Pulled } from "./pulled";
import { Sweep } from "./sweep";

/** What the storeys of one vector share within a stage. */
@unmanaged
class Shared {
  /** The bars of the deformation above and of its rate, less those beside. */
  carryX: v128;
  carryV: v128;
  load: v128;
  /** The parts of this storey's bars that come from its laws after the first. */
  besideX: v128;
  besideV: v128;
}

@unmanaged
class ElementBack {
  run<Law>(first: Law, element: Element, sweep: Sweep): void {
    if (isDefined(first.partials)) {
      for (let each = element; each; each = Cells.descend(sweep.bars, each)) this.pass<Law>(each, sweep);
    }
  }

  @inline private pass<Law>(element: Element, sweep: Sweep): void {
    const bars = sweep.bars;
    const stage = bars.stage;
    const reach = bars.reach;
    const weight = bars.weight;
    const by = Pulled.partialsOf(sweep.partials, element.index);
    const toFloor = bars.floor - bars.cell;
    const toBelow = bars.floorBelow - bars.cell;
    const toStorey: usize = toFloor ? sweep.firstParameters - element.parameters : 0;
    let own = element.parameters + sweep.path.shift;
    let tape = sweep.tape;
    for (let lane = bars.shared, at = bars.cell; lane < bars.sharedEnd; lane += SHARED_BYTES, at += CELL_BYTES) {
      const law = changetype<Law>(own);
      const storey = Storey.before(own + toStorey);
      const cell = changetype<Cell>(at);
      const shared = changetype<Shared>(lane);
      const taped = changetype<Taped>(tape);
      Pulled.linearize<Law>(law, taped, by);
      const acceleration = changetype<Cell>(at + toFloor).v;
      const below = V.mul(storey.inverseMassBelow, changetype<Cell>(at + toBelow).v);
      const shear = V.sub(below, V.mul(storey.inverseMass, acceleration));
      const z = cell.z;
      const w = cell.w;
      let x = V.mul(by.forceByX, shear);
      let v = Pulled.v<Law>(law, by, shear, z, w);
      if (stage === 3) {
        if (isDefined(law.settleByX)) x = V.madd(law.settleByX(taped.x, taped.z), V.div(cell.sumZ, weight), x);
        if (isDefined(law.settleByZ)) cell.sumZ = V.mul(law.settleByZ(taped.x, taped.z), cell.sumZ);
      }
      if (isDefined(law.rateZ)) cell.update(2, stage, z, Pulled.z<Law>(law, by, shear, z, w), reach, weight);
      if (isDefined(law.rateW)) cell.update(3, stage, w, V.mul(by.zByW, z), reach, weight);
      if (toFloor) {
        shared.carryX = V.sub(shared.carryX, x);
        shared.carryV = V.sub(shared.carryV, v);
        shared.besideX = V.add(shared.besideX, x);
        shared.besideV = V.add(shared.besideV, v);
      } else {
        const q = cell.q;
        x = V.madd(storey.stiffness, shear, x);
        v = V.madd(storey.damping, shear, v);
        cell.update(0, stage, q, V.sub(x, shared.carryX), reach, weight);
        const direct = V.sub(q, V.mul(storey.drag, acceleration));
        cell.update(1, stage, acceleration, V.add(V.sub(v, shared.carryV), direct), reach, weight);
        shared.carryX = x;
        shared.carryV = v;
        shared.load = V.madd(storey.influence, acceleration, shared.load);
      }
      own += bars.pitch;
      tape += Taped.bytes<Law>(law);
    }
    sweep.tape = tape;
  }
}

/** One stage, where every storey has one law. */
function backSingles(sweep: Sweep): void {
  const bars = sweep.bars;
  const elements = bars.program.elements;
  const pitch = (bars.stride >> 4) * CELL_BYTES;
  bars.floorBelow = Cells.of(bars, bars.program.dofs - 1);
  for (bars.singlesBelow = bars.program.dofs; bars.singlesBelow > 0; ) {
    bars.cell = bars.floorBelow;
    bars.floor = bars.floorBelow;
    bars.floorBelow -= pitch;
    withLaw<ElementBack, Sweep>(Element.at(elements, --bars.singlesBelow), sweep);
  }
}

function backParallel(sweep: Sweep): void {
  const bars = sweep.bars;
  const program = bars.program;
  const end = bars.sharedEnd;
  bars.floorBelow = Cells.of(bars, program.firstElement(program.dofs - 1));
  for (let storey = program.dofs - 1; storey >= 0; storey--) {
    const first = program.firstElement(storey);
    const last = program.firstElement(storey + 1) - 1;
    sweep.firstParameters = Element.at(program.elements, first).parameters;
    bars.floor = bars.floorBelow;
    bars.floorBelow = Cells.of(bars, storey ? program.firstElement(storey - 1) : -1);
    for (let i = last; i >= first; i--) {
      bars.cell = Cells.of(bars, i);
      withLaw<ElementBack, Sweep>(Element.at(program.elements, i), sweep);
    }
    for (let lane = bars.shared; last > first && lane < end; lane += SHARED_BYTES) {
      const shared = changetype<Shared>(lane);
      shared.carryX = V.add(shared.carryX, shared.besideX);
      shared.carryV = V.add(shared.carryV, shared.besideV);
      shared.besideX = V.of(0);
      shared.besideV = V.of(0);
    }
  }
}

/** `tape` is the record of the sub-step's first stage. */
export function backChain(sweep: Sweep, substep: i32, tape: usize): void {
  const bars = sweep.bars;
  const program = bars.program;
  const end = bars.sharedEnd;
  Cells.adopt(bars);
  for (let stage = 0; stage < 4; stage++) {
    bars.stage = stage;
    bars.reach = RungeKutta.reach(stage, program.h);
    bars.weight = RungeKutta.weight(stage, program.h);
    sweep.tape = tape + <usize>(3 - stage) * sweep.stageBytes;
    if (program.elementCount === program.dofs) backSingles(sweep);
    else backParallel(sweep);
    for (let lane = bars.shared, i: usize = 0; lane < end; lane += SHARED_BYTES, i += 16) {
      const shared = changetype<Shared>(lane);
      sweep.takeLoadBar(0, substep, stage, i, shared.load, bars.weight);
      shared.carryX = V.of(0);
      shared.carryV = V.of(0);
      shared.load = V.of(0);
    }
  }
}
