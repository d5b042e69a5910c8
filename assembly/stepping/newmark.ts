// Newmark's method with γ = 1/2, for one path. The new acceleration a solves r(a) = a − motion(q(a), v(a), load) = 0
// by Newton's method, with a banded Jacobian. The block's second lane probes each law for its tangent.
import { Element, withLaw } from "../laws/element";
import { Points } from "../laws/table";
import { Arena } from "../support/arena";
import { V } from "../support/simd";
import { Block } from "./block";
import { ENTRY_BYTES, Entry } from "./sparse";

const MAX_ITERATIONS: i32 = 100;

/** An element's x, z and w at the start of the step, and its tangent: the force's change per unit of x. */
@unmanaged
class Committed {
  x: f64;
  z: f64;
  w: f64;
  tangent: f64;
  at: Points;
}

const COMMITTED_BYTES: i32 = 48;

/** Takes a law from its committed state to the trial deformation. Hysteresis does not depend on speed, so time is left out. */
@unmanaged
class Increment {
  run<Law>(law: Law, _element: Element, from: Committed): void {
    const at = from.at;
    const x = v128.load(at.x);
    let z = V.of(from.z);
    if (isDefined(law.rateZ)) {
      let w = V.of(from.w);
      const change = f64x2.sub(x, V.of(from.x));
      let pieces = 1;
      if (isDefined(law.pace)) pieces += <i32>min(1e4, 16 * f64x2.extract_lane(law.pace(x, change, w), 0));
      const dx = f64x2.div(change, V.of(<f64>pieces));
      for (; pieces > 0; pieces--) {
        let zSum = V.of(0);
        let wSum = V.of(0);
        let zStage = z;
        let wStage = w;
        for (let stage = 0; stage < 4; stage++) {
          const dz = law.rateZ(dx, zStage, wStage);
          const dw = isDefined(law.rateW) ? law.rateW(dx, zStage) : V.of(0);
          const weight = V.of(stage === 0 || stage === 3 ? 1.0 / 6 : 1.0 / 3);
          const reach = V.of(stage === 2 ? 1 : 0.5);
          zSum = V.madd(weight, dz, zSum);
          wSum = V.madd(weight, dw, wSum);
          zStage = V.madd(reach, dz, z);
          wStage = V.madd(reach, dw, w);
        }
        z = f64x2.add(z, zSum);
        w = f64x2.add(w, wSum);
      }
      if (isDefined(law.settle)) z = law.settle(z);
      v128.store(at.z, z);
      if (isDefined(law.rateW)) v128.store(at.z + 16, w);
    }
    v128.store(at.force, law.force(x, v128.load(at.v), z));
  }
}

export class Newmark {
  private dofs: i32;
  /** Displacements and velocities that the step would reach with no new acceleration. */
  private base: Float64Array;
  private acceleration: Float64Array;
  private correction: Float64Array;
  /** Row i holds the columns i − band … i + band. */
  private jacobian: Float64Array;
  private committed: usize;

  constructor(
    private block: Block,
    private beta: f64,
    private band: i32,
    arena: Arena,
  ) {
    const dofs = block.program.dofs;
    this.dofs = dofs;
    this.base = new Float64Array(2 * dofs);
    this.acceleration = new Float64Array(dofs);
    this.correction = new Float64Array(dofs);
    this.jacobian = new Float64Array(dofs * (2 * band + 1));
    this.committed = arena.take(block.program.elementCount * COMMITTED_BYTES);
  }

  @inline private committedOf(element: i32): Committed {
    return changetype<Committed>(this.committed + element * COMMITTED_BYTES);
  }

  @inline private index(row: i32, column: i32): i32 {
    return row * (2 * this.band + 1) + column - row + this.band;
  }

  /** Puts the trial state in the block and −r in `correction`. Returns the sum of r². */
  private evaluate(): f64 {
    const block = this.block;
    const program = block.program;
    const h = program.h;
    for (let i = 0; i < this.dofs; i++) {
      v128.store(block.row(i), V.of(this.base[i] + this.beta * h * h * this.acceleration[i]));
      v128.store(block.row(this.dofs + i), V.of(this.base[this.dofs + i] + 0.5 * h * this.acceleration[i]));
    }
    program.gather.apply(block.work, block.row(program.forceRow + program.elementCount), 2);
    for (let e = 0; e < program.elementCount; e++) {
      const from = this.committedOf(e);
      const at = from.at;
      const x = load<f64>(at.x);
      const probe = copysign(1e-7 * max(abs(x - from.x), 1e-2 * (abs(x) + abs(from.z))) + 1e-100, x - from.x);
      store<f64>(at.x, x + probe, 8);
      store<f64>(at.v, load<f64>(at.v) + probe / (2 * this.beta * h), 8);
      withLaw<Increment, Committed>(Element.at(program.elements, e), from);
      from.tangent = (load<f64>(at.force, 8) - load<f64>(at.force)) / probe;
    }
    program.motion.apply(block.work, block.rates, 2);
    let size: f64 = 0;
    for (let i = 0; i < this.dofs; i++) {
      this.correction[i] = load<f64>(block.rates + ((this.dofs + i) << 4)) - this.acceleration[i];
      size += this.correction[i] * this.correction[i];
    }
    return size;
  }

  private assemble(): void {
    const program = this.block.program;
    const byDisplacement = this.beta * program.h * program.h;
    const jacobian = this.jacobian.fill(0);
    for (let i = 0; i < this.dofs; i++) {
      jacobian[this.index(i, i)] = 1;
      const start = program.motion.starts + ((this.dofs + i) << 2);
      for (let at = load<usize>(start); at < load<usize>(start, 4); at += ENTRY_BYTES) {
        const value = changetype<Entry>(at).value;
        const column = <i32>(changetype<Entry>(at).offset >> 3);
        if (column < this.dofs) jacobian[this.index(i, column)] -= value * byDisplacement;
        else if (column < 2 * this.dofs) jacobian[this.index(i, column - this.dofs)] -= value * 0.5 * program.h;
        else if (column >= program.forceRow) this.addElement(i, column - program.forceRow, value * byDisplacement);
      }
    }
  }

  private addElement(row: i32, element: i32, factor: f64): void {
    const start = this.block.program.gather.starts + (element << 2);
    for (let at = load<usize>(start); at < load<usize>(start, 4); at += ENTRY_BYTES) {
      const entry = changetype<Entry>(at);
      this.jacobian[this.index(row, <i32>(entry.offset >> 3))] -=
        factor * this.committedOf(element).tangent * entry.value;
    }
  }

  /** Gaussian elimination within the band, on `correction`. The mass on the diagonal makes pivoting needless. */
  private solve(): void {
    const jacobian = this.jacobian;
    const x = this.correction;
    for (let k = 0; k < this.dofs; k++) {
      const last = min(this.dofs - 1, k + this.band);
      for (let i = k + 1; i <= last; i++) {
        const factor = jacobian[this.index(i, k)] / jacobian[this.index(k, k)];
        for (let j = k + 1; j <= last; j++) jacobian[this.index(i, j)] -= factor * jacobian[this.index(k, j)];
        x[i] -= factor * x[k];
      }
    }
    for (let k = this.dofs - 1; k >= 0; k--) {
      for (let j = min(this.dofs - 1, k + this.band); j > k; j--) x[k] -= jacobian[this.index(k, j)] * x[j];
      x[k] /= jacobian[this.index(k, k)];
    }
  }

  /** Sets the acceleration at rest. The block must have been reset, and have its first loads prepared. */
  start(): void {
    for (let e = 0; e < this.block.program.elementCount; e++) this.committedOf(e).at = this.block.pointsOf(e);
    this.block.takeLoads(0);
    this.evaluate();
    this.acceleration.set(this.correction);
  }

  /** One step. False if Newton's method stalled. */
  step(): bool {
    const block = this.block;
    const program = block.program;
    const h = program.h;
    const a = this.acceleration;
    for (let i = 0; i < this.dofs; i++) {
      const velocity = load<f64>(block.row(this.dofs + i));
      this.base[i] = load<f64>(block.row(i)) + h * velocity + (0.5 - this.beta) * h * h * a[i];
      this.base[this.dofs + i] = velocity + 0.5 * h * a[i];
    }
    block.takeLoads(2);
    const move = new Float64Array(this.dofs);
    let size = this.evaluate();
    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      this.assemble();
      this.solve();
      move.set(this.correction);
      let largest: f64 = 0;
      let scale: f64 = 0;
      for (let i = 0; i < this.dofs; i++) {
        largest = max(largest, abs(move[i]));
        scale = max(scale, abs(a[i]) + abs(this.base[this.dofs + i]) / h + abs(this.base[i]) / (h * h));
        a[i] += move[i];
      }
      const before = size;
      size = this.evaluate();
      if (largest <= 1e-11 * scale) {
        this.commit();
        return true;
      }
      // Newton's method can hop for ever across a yield corner, so a step that does not help is halved.
      for (let part = 0.5; !(size < before) && part > 1e-3; part *= 0.5) {
        for (let i = 0; i < this.dofs; i++) a[i] -= part * move[i];
        size = this.evaluate();
      }
    }
    return false; // NaN ends here too: it fails the comparison above.
  }

  private commit(): void {
    const program = this.block.program;
    for (let e = 0; e < program.elementCount; e++) {
      const state = this.committedOf(e);
      const internals = Element.at(program.elements, e).internals;
      state.x = load<f64>(state.at.x);
      if (internals > 0) state.z = load<f64>(state.at.z);
      if (internals > 1) state.w = load<f64>(state.at.z, 16);
    }
  }
}
