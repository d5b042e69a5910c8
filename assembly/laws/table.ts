import { Element } from "./element";
import { PARTIALS_BYTES, Partials } from "./partials";

/** Where one element's inputs and outputs lie, for a row of points. Rows of w and its rate follow those of z. */
@unmanaged
export class Points {
  /** The length of a row, in bytes: 8 a point, and a multiple of 16. */
  stride: usize;
  x: usize;
  v: usize;
  z: usize;
  force: usize;
  rateZ: usize;
  /** One `Partials` for every two points. */
  partials: usize;
  /** A running maximum of the law's pace. */
  pace: usize;
}

export const POINTS_BYTES: i32 = 32;

/** Writes the force and the internal rates, and raises the pace. */
@unmanaged
export class Values {
  run<Law>(law: Law, _element: Element, at: Points): void {
    const stride = at.stride;
    const xs = at.x;
    const vs = at.v;
    const zs = at.z;
    const forces = at.force;
    const rates = at.rateZ;
    const paces = at.pace;
    for (let i: usize = 0; i < stride; i += 16) {
      const x = v128.load(xs + i);
      const v = v128.load(vs + i);
      const z = isDefined(law.rateZ) ? v128.load(zs + i) : x;
      const w = isDefined(law.rateW) ? v128.load(zs + stride + i) : x;
      v128.store(forces + i, law.force(x, v, z));
      if (isDefined(law.rateZ)) v128.store(rates + i, law.rateZ(v, z, w));
      if (isDefined(law.rateW)) v128.store(rates + stride + i, law.rateW(v, z));
      if (isDefined(law.pace)) v128.store(paces + i, f64x2.pmax(v128.load(paces + i), law.pace(x, v, w)));
    }
  }
}

/** Writes the partial derivatives. Those that a law leaves alone must already be zero. */
@unmanaged
export class Derivatives {
  run<Law>(law: Law, _element: Element, at: Points): void {
    if (isDefined(law.partials)) {
      const stride = at.stride;
      let out = at.partials;
      for (let i: usize = 0; i < stride; i += 16) {
        const x = v128.load(at.x + i);
        const v = v128.load(at.v + i);
        const z = isDefined(law.rateZ) ? v128.load(at.z + i) : x;
        const w = isDefined(law.rateW) ? v128.load(at.z + stride + i) : x;
        law.partials(x, v, z, w, changetype<Partials>(out));
        out += PARTIALS_BYTES;
      }
    }
  }
}

/** Applies the law's projection to z. */
@unmanaged
export class Settling {
  run<Law>(law: Law, _element: Element, at: Points): void {
    if (isDefined(law.settle)) {
      for (let i: usize = 0; i < at.stride; i += 16) v128.store(at.z + i, law.settle(v128.load(at.z + i)));
    }
  }
}
