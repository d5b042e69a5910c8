import { Element, withLaw } from "../laws/element";
import { PARTIALS_BYTES, Partials } from "../laws/partials";
import { V } from "../support/simd";
import { DRIFT_STEP, Row, Slice } from "./slice";

/** The step in T of a one-sided difference, which balances truncation against rounding. */
const FORWARD_STEP: f64 = 1e-7;
const FORCE_BY_V: usize = offsetof<Partials>("forceByV");
const Z_BY_V: usize = offsetof<Partials>("zByV");
const Z_BY_Z: usize = offsetof<Partials>("zByZ");

/**
 * A law's output is ż if it has a z, and otherwise its force. The drift gains the output times the law's spread.
 * Derivatives by T come from the law's partials, and from differences of those where a higher order is needed.
 */
@unmanaged
class LawDrift {
  run<Law>(law: Law, element: Element, at: Slice): void {
    if (isDefined(law.partials)) {
      const bytes = at.bytes;
      const place = at.places + ((element.index * <usize>(6 + at.size)) << 3);
      const spread = place + 48;
      // The arguments are (v, z) for a law with a z. Any other law has one, which stands for both x and v.
      const first = <i32>Row.entry(place, 0);
      const second = <i32>Row.entry(place, 1);
      const firsts = at.row(at.values, first);
      const seconds = at.row(at.values, second);
      const firstMean = V.of(Row.entry(place, 2));
      const secondMean = V.of(Row.entry(place, 3));
      const firstScale = V.of(Row.entry(place, 4));
      const secondScale = V.of(Row.entry(place, 5));
      const perPartial = V.of(Row.entry(spread, second) * Row.entry(place, 5));
      const perOutput = V.of(Row.entry(spread, at.free));

      const pulls = at.spare;
      memory.fill(pulls, 0, bytes);
      for (let m = 0; m < at.size; m++) {
        if (m !== at.free) Row.add(pulls, Row.entry(spread, m), at.row(at.scores, m), bytes);
      }
      const partials = at.partials;
      memory.fill(changetype<usize>(partials), 0, PARTIALS_BYTES);

      const order = at.free === first || at.free === second ? at.order : 0;
      const freeScale = Row.entry(place, at.free === first ? 4 : 5);
      const step = order === 1 ? FORWARD_STEP : DRIFT_STEP;
      const firstStep = V.of(at.free === first ? step * freeScale : 0);
      const secondStep = V.of(at.free === second ? step * freeScale : 0);
      const perStep = V.of(1 / step);
      const perT = V.of(freeScale);
      // Where, among the partials, those of the output by the free argument and by the state that it drives lie.
      const own = changetype<usize>(partials) + (isDefined(law.rateZ) ? Z_BY_Z : FORCE_BY_V);
      const byFree = isDefined(law.rateZ)
        ? changetype<usize>(partials) + (at.free === first ? Z_BY_V : Z_BY_Z)
        : changetype<usize>(partials) + offsetof<Partials>("forceByX");
      const base = at.base;
      const push = at.push;
      for (let i: usize = 0; i < bytes; i += 16) {
        const a = V.madd(firstScale, v128.load(firsts + i), firstMean);
        const b = V.madd(secondScale, v128.load(seconds + i), secondMean);
        const pull = v128.load(pulls + i);
        const output = isDefined(law.rateZ) ? law.rateZ(a, b, b) : law.force(a, a, b);
        law.partials(a, a, b, b, partials);
        const centre = v128.load(own);
        Row.accumulate(base + i, V.madd(output, pull, f64x2.mul(perPartial, centre)));
        Row.accumulate(push + i, f64x2.mul(output, perOutput));
        if (order === 0) continue;

        const slope = f64x2.mul(perT, isDefined(law.rateZ) ? v128.load(byFree) : f64x2.add(v128.load(byFree), centre));
        const aUp = f64x2.add(a, firstStep);
        const bUp = f64x2.add(b, secondStep);
        law.partials(aUp, aUp, bUp, bUp, partials);
        let rise = f64x2.mul(perStep, f64x2.sub(v128.load(own), centre));
        if (order === 2) {
          const slopeUp = isDefined(law.rateZ) ? v128.load(byFree) : f64x2.add(v128.load(byFree), v128.load(own));
          const aDown = f64x2.sub(a, firstStep);
          const bDown = f64x2.sub(b, secondStep);
          law.partials(aDown, aDown, bDown, bDown, partials);
          const slopeDown = isDefined(law.rateZ) ? v128.load(byFree) : f64x2.add(v128.load(byFree), v128.load(own));
          const fall = f64x2.mul(perStep, f64x2.sub(centre, v128.load(own)));
          const curve = f64x2.mul(f64x2.sub(slopeUp, slopeDown), f64x2.splat((0.5 * freeScale) / step));
          const bend = f64x2.mul(f64x2.mul(perPartial, perStep), f64x2.sub(rise, fall));
          rise = f64x2.mul(f64x2.splat(0.5), f64x2.add(rise, fall));
          Row.accumulate(base + 2 * bytes + i, V.madd(curve, pull, bend));
          Row.accumulate(push + 2 * bytes + i, f64x2.mul(curve, perOutput));
        }
        Row.accumulate(base + bytes + i, V.madd(slope, pull, f64x2.mul(perPartial, rise)));
        Row.accumulate(push + bytes + i, f64x2.mul(slope, perOutput));
      }
    }
  }
}

export function addLaws(at: Slice): void {
  for (let e = 0; e < at.lawCount; e++) withLaw<LawDrift, Slice>(Element.at(at.elements, e), at);
}
