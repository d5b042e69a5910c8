// The stepper for one mass on one law: all four Runge–Kutta stages in registers.
import { Element } from "../laws/element";
import { V } from "../support/simd";
import { Block } from "./block";
import { Storey } from "./program";

/** One step of every path. */
@unmanaged
export class OscillatorStep {
  run<Law>(law: Law, _element: Element, block: Block): void {
    const records = block.tape !== 0;
    const program = block.program;
    const storey = changetype<Storey>(program.storeys);
    const stride = block.stride;
    const nodeStride = block.nodesOf(0).stride;
    const half = f64x2.splat(0.5 * program.h);
    const whole = f64x2.splat(program.h);
    const sixth = f64x2.splat(program.h * (1.0 / 6));
    const xs = block.work;
    const vs = xs + stride;
    const zs = vs + stride;
    const ws = zs + stride;
    const paces = block.pace;
    let loads = block.nodesOf(0).first;
    for (let left = program.substeps; left > 0; left--, loads += 2 * nodeStride) {
      for (let i: usize = 0; i < stride; i += 16) {
        const x1 = v128.load(xs + i);
        const v1 = v128.load(vs + i);
        const z1 = isDefined(law.rateZ) ? v128.load(zs + i) : x1;
        const w1 = isDefined(law.rateW) ? v128.load(ws + i) : x1;
        if (isDefined(law.pace)) v128.store(paces + i, f64x2.pmax(v128.load(paces + i), law.pace(x1, v1, w1)));
        if (records) this.record<Law>(law, block, x1, v1, z1, w1);
        const a1 = this.acceleration<Law>(law, storey, loads + i, x1, v1, z1);
        const dz1 = this.rateZ<Law>(law, v1, z1, w1);
        const dw1 = this.rateW<Law>(law, v1, z1);

        const x2 = V.madd(half, v1, x1);
        const v2 = V.madd(half, a1, v1);
        const z2 = V.madd(half, dz1, z1);
        const w2 = V.madd(half, dw1, w1);
        if (records) this.record<Law>(law, block, x2, v2, z2, w2);
        const a2 = this.acceleration<Law>(law, storey, loads + nodeStride + i, x2, v2, z2);
        const dz2 = this.rateZ<Law>(law, v2, z2, w2);
        const dw2 = this.rateW<Law>(law, v2, z2);

        const x3 = V.madd(half, v2, x1);
        const v3 = V.madd(half, a2, v1);
        const z3 = V.madd(half, dz2, z1);
        const w3 = V.madd(half, dw2, w1);
        if (records) this.record<Law>(law, block, x3, v3, z3, w3);
        const a3 = this.acceleration<Law>(law, storey, loads + nodeStride + i, x3, v3, z3);
        const dz3 = this.rateZ<Law>(law, v3, z3, w3);
        const dw3 = this.rateW<Law>(law, v3, z3);

        const x4 = V.madd(whole, v3, x1);
        const v4 = V.madd(whole, a3, v1);
        const z4 = V.madd(whole, dz3, z1);
        const w4 = V.madd(whole, dw3, w1);
        if (records) this.record<Law>(law, block, x4, v4, z4, w4);
        const a4 = this.acceleration<Law>(law, storey, loads + 2 * nodeStride + i, x4, v4, z4);
        const dz4 = this.rateZ<Law>(law, v4, z4, w4);
        const dw4 = this.rateW<Law>(law, v4, z4);

        v128.store(xs + i, this.combine(x1, sixth, v1, v2, v3, v4));
        v128.store(vs + i, this.combine(v1, sixth, a1, a2, a3, a4));
        if (isDefined(law.rateZ)) {
          const z = this.combine(z1, sixth, dz1, dz2, dz3, dz4);
          v128.store(zs + i, isDefined(law.settle) ? law.settle(z) : z);
        }
        if (isDefined(law.rateW)) v128.store(ws + i, this.combine(w1, sixth, dw1, dw2, dw3, dw4));
      }
    }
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

  @inline private combine(start: v128, sixth: v128, k1: v128, k2: v128, k3: v128, k4: v128): v128 {
    const middle = f64x2.add(k2, k3);
    return V.madd(sixth, f64x2.add(f64x2.add(k1, middle), f64x2.add(middle, k4)), start);
  }
}
