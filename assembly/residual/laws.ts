import { Element, withLaw } from "../laws/element";
import { PARTIALS_BYTES } from "../laws/partials";
import { V } from "../support/simd";
import { DRIFT_STEP, Row, Slice } from "./slice";

/** A law's output n is ż if it has a z, and otherwise its force. The drift gains n times the law's spread. */
@unmanaged
class LawDrift {
  run<Law>(law: Law, element: Element, at: Slice): void {
    if (isDefined(law.partials)) {
      const bytes = at.bytes;
      const place = at.places + ((element.index * <usize>(9 + at.size)) << 3);
      const spread = place + 72;
      const x = <i32>Row.entry(place, 0);
      const v = <i32>Row.entry(place, 1);
      const z = <i32>Row.entry(place, 2);
      const xs = at.row(at.values, x);
      const vs = at.row(at.values, v);
      const zs = at.row(at.values, z);
      const meanX = V.of(Row.entry(place, 3));
      const meanV = V.of(Row.entry(place, 4));
      const meanZ = V.of(Row.entry(place, 5));
      const scaleX = V.of(Row.entry(place, 6));
      const scaleV = V.of(Row.entry(place, 7));
      const scaleZ = V.of(Row.entry(place, 8));
      // A force acts on velocities and ż on z, so the divergence needs one partial derivative.
      const own = isDefined(law.rateZ) ? z : v;
      const perPartial = V.of(Row.entry(spread, own) * Row.entry(place, isDefined(law.rateZ) ? 8 : 7));
      const perOutput = V.of(Row.entry(spread, at.free));

      const pulls = at.spare;
      memory.fill(pulls, 0, bytes);
      for (let m = 0; m < at.size; m++) {
        if (m !== at.free) Row.add(pulls, Row.entry(spread, m), at.row(at.scores, m), bytes);
      }
      const partials = at.partials;
      memory.fill(changetype<usize>(partials), 0, PARTIALS_BYTES);

      const varies = at.withDerivatives && (at.free === x || at.free === v || at.free === z);
      for (let shift = varies ? 2 : 0; shift >= 0; shift--) {
        Row.fill(at.row(at.values, at.free), at.value + (shift === 2 ? -DRIFT_STEP : <f64>shift * DRIFT_STEP), bytes);
        // The shifted values wait in the scratch rows, and the central ones are added at once.
        const base = shift === 0 ? at.base : at.row(at.work, shift - 1);
        const push = shift === 0 ? at.push : at.row(at.work, shift + 1);
        const work = at.work;
        for (let i: usize = 0; i < bytes; i += 16) {
          const atX = V.madd(scaleX, v128.load(xs + i), meanX);
          const atV = V.madd(scaleV, v128.load(vs + i), meanV);
          const atZ = V.madd(scaleZ, v128.load(zs + i), meanZ);
          law.partials(atX, atV, atZ, atZ, partials);
          const output = isDefined(law.rateZ) ? law.rateZ(atV, atZ, atZ) : law.force(atX, atV, atZ);
          const divergence = f64x2.mul(perPartial, isDefined(law.rateZ) ? partials.zByZ : partials.forceByV);
          const toBase = V.madd(output, v128.load(pulls + i), divergence);
          const toPush = f64x2.mul(output, perOutput);
          if (shift !== 0) {
            v128.store(base + i, toBase);
            v128.store(push + i, toPush);
          } else if (varies) {
            LawDrift.addDifferences(base + i, toBase, work + i, bytes);
            LawDrift.addDifferences(push + i, toPush, work + 2 * bytes + i, bytes);
          } else {
            v128.store(base + i, f64x2.add(v128.load(base + i), toBase));
            v128.store(push + i, f64x2.add(v128.load(push + i), toPush));
          }
        }
      }
    }
  }

  /** Adds a value and its two central differences to three rows. `shifted` has the value above, and then below. */
  @inline static addDifferences(target: usize, centre: v128, shifted: usize, bytes: usize): void {
    const above = f64x2.sub(v128.load(shifted), centre);
    const below = f64x2.sub(v128.load(shifted + bytes), centre);
    const first = target + bytes;
    const second = first + bytes;
    v128.store(target, f64x2.add(v128.load(target), centre));
    v128.store(first, V.madd(f64x2.sub(above, below), f64x2.splat(0.5 / DRIFT_STEP), v128.load(first)));
    v128.store(second, V.madd(f64x2.add(above, below), f64x2.splat(1 / (DRIFT_STEP * DRIFT_STEP)), v128.load(second)));
  }
}

export function addLaws(at: Slice): void {
  for (let e = 0; e < at.lawCount; e++) withLaw<LawDrift, Slice>(Element.at(at.elements, e), at);
}
