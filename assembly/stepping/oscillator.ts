// The stepper for one mass on one law. It takes two Runge–Kutta stages at a time in registers. All four at once would
// save loads and stores, but their chain of dependent operations is too long for the processor to overlap with the next paths'.
import { Element } from "../laws/element";
import { V } from "../support/simd";
import { Block } from "./block";
import { CELL_BYTES, Cell, Cells } from "./cells";
import { Storey } from "./program";

/** One step of every path. Between sub-steps a cell's stage is the state; between the two halves it is the third stage. */
@unmanaged
export class OscillatorStep {
  run<Law>(law: Law, _element: Element, block: Block): void {
    if (!block.isInCells) {
      Cells.adopt(block);
      block.cell = Cells.of(block, 0);
      block.half = f64x2.splat(0.5 * block.program.h);
      block.weight = f64x2.splat(block.program.h / 6);
    }
    const nodes = block.nodesOf(0);
    for (let left = block.program.substeps, loads = nodes.first; left > 0; left--, loads += 2 * nodes.stride) {
      this.half<Law>(true, law, block, loads, loads + nodes.stride);
      this.half<Law>(false, law, block, loads + nodes.stride, loads + 2 * nodes.stride);
    }
  }

  @inline private half<Law>(isFirst: bool, law: Law, block: Block, earlier: usize, later: usize): void {
    const storey = changetype<Storey>(block.program.storeys);
    const records = block.tape !== 0;
    const half = block.half;
    const weight = block.weight;
    const reach = isFirst ? half : f64x2.add(half, half);
    const stride = block.stride;
    const paces = block.pace;
    for (let i: usize = 0, at = block.cell; i < stride; i += 16, at += CELL_BYTES) {
      const cell = changetype<Cell>(at);
      const x1 = cell.q;
      const v1 = cell.v;
      const z1 = isDefined(law.rateZ) ? cell.z : x1;
      const w1 = isDefined(law.rateW) ? cell.w : x1;
      const x0 = isFirst ? x1 : cell.startQ;
      const v0 = isFirst ? v1 : cell.startV;
      const z0 = isFirst || !isDefined(law.rateZ) ? z1 : cell.startZ;
      const w0 = isFirst || !isDefined(law.rateW) ? w1 : cell.startW;
      if (isDefined(law.pace)) {
        if (isFirst) v128.store(paces + i, f64x2.pmax(v128.load(paces + i), law.pace(x1, v1, w1)));
      }
      const a1 = this.acceleration<Law>(law, storey, earlier + i, x1, v1, z1);
      const dz1 = this.rateZ<Law>(law, v1, z1, w1);
      const dw1 = this.rateW<Law>(law, v1, z1);
      const x2 = V.madd(reach, v1, x0);
      const v2 = V.madd(reach, a1, v0);
      const z2 = V.madd(reach, dz1, z0);
      const w2 = V.madd(reach, dw1, w0);
      if (records) {
        this.record<Law>(law, block, x1, v1, z1, w1);
        this.record<Law>(law, block, x2, v2, z2, w2);
      }
      const a2 = this.acceleration<Law>(law, storey, later + i, x2, v2, z2);
      const dz2 = this.rateZ<Law>(law, v2, z2, w2);
      const dw2 = this.rateW<Law>(law, v2, z2);
      if (isFirst) {
        cell.startQ = x1;
        cell.sumQ = this.doubled(v2, v1);
        cell.q = V.madd(half, v2, x1);
        cell.startV = v1;
        cell.sumV = this.doubled(a2, a1);
        cell.v = V.madd(half, a2, v1);
        if (isDefined(law.rateZ)) {
          cell.startZ = z1;
          cell.sumZ = this.doubled(dz2, dz1);
          cell.z = V.madd(half, dz2, z1);
        }
        if (isDefined(law.rateW)) {
          cell.startW = w1;
          cell.sumW = this.doubled(dw2, dw1);
          cell.w = V.madd(half, dw2, w1);
        }
      } else {
        cell.q = V.madd(weight, f64x2.add(this.doubled(v1, cell.sumQ), v2), x0);
        cell.v = V.madd(weight, f64x2.add(this.doubled(a1, cell.sumV), a2), v0);
        if (isDefined(law.rateZ)) {
          const z = V.madd(weight, f64x2.add(this.doubled(dz1, cell.sumZ), dz2), z0);
          cell.z = isDefined(law.settle) ? law.settle(z) : z;
        }
        if (isDefined(law.rateW)) cell.w = V.madd(weight, f64x2.add(this.doubled(dw1, cell.sumW), dw2), w0);
      }
    }
  }

  /** 2a + b. */
  @inline private doubled(a: v128, b: v128): v128 {
    return f64x2.add(f64x2.add(a, a), b);
  }

  /** Appends the first lane's stage to the tape, as `Block.record` does. */
  @inline private record<Law>(law: Law, block: Block, x: v128, v: v128, z: v128, w: v128): void {
    const point = block.tape;
    store<f64>(point, f64x2.extract_lane(x, 0));
    store<f64>(point, f64x2.extract_lane(v, 0), 8);
    if (isDefined(law.rateZ)) store<f64>(point, f64x2.extract_lane(z, 0), 16);
    if (isDefined(law.rateW)) store<f64>(point, f64x2.extract_lane(w, 0), 24);
    block.tape = point + (isDefined(law.rateW) ? 40 : isDefined(law.rateZ) ? 32 : 24);
  }

  /** With one mass, `drag` holds all the damping. */
  @inline private acceleration<Law>(law: Law, storey: Storey, load: usize, x: v128, v: v128, z: v128): v128 {
    const driven = f64x2.sub(f64x2.mul(storey.influence, v128.load(load)), f64x2.mul(storey.drag, v));
    return f64x2.sub(driven, f64x2.mul(storey.inverseMass, law.force(x, v, z)));
  }

  @inline private rateZ<Law>(law: Law, v: v128, z: v128, w: v128): v128 {
    return isDefined(law.rateZ) ? law.rateZ(v, z, w) : z;
  }

  @inline private rateW<Law>(law: Law, v: v128, z: v128): v128 {
    return isDefined(law.rateW) ? law.rateW(v, z) : z;
  }
}
