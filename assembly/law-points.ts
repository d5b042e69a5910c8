import { Element, withLaw } from "./laws/element";
import { PARTIALS_BYTES } from "./laws/partials";
import { Derivatives, POINTS_BYTES, Points, Values } from "./laws/table";
import { Arena } from "./support/arena";
import { Reader } from "./support/reader";

const arena = new Arena();

/**
 * One law at an even number of points. `states` holds the rows x, v, z and w. The result holds the rows force, ż and ẇ,
 * and then, if asked, a row for each field of `Partials`.
 */
export function evaluateLaw(law: Float64Array, states: Float64Array, withPartials: bool): Float64Array {
  const count = states.length >> 2;
  const stride = (<usize>count) << 3;
  const out = new Float64Array(count * (withPartials ? 11 : 3));
  const element = Element.at(Element.read(new Reader(law, arena), 1, 0), 0);
  const at = changetype<Points>(arena.take(POINTS_BYTES));
  at.stride = stride;
  at.x = states.dataStart;
  at.v = at.x + stride;
  at.z = at.v + stride;
  at.force = out.dataStart;
  at.rateZ = at.force + stride;
  at.pace = arena.take(stride);
  withLaw<Values, Points>(element, at);
  if (withPartials) {
    at.partials = arena.take((stride >> 4) * PARTIALS_BYTES);
    withLaw<Derivatives, Points>(element, at);
    for (let field: usize = 0; field < 8; field++) {
      const row = at.force + (3 + field) * stride;
      for (let i: usize = 0; i < stride; i += 16) v128.store(row + i, v128.load(at.partials + (i << 3) + (field << 4)));
    }
  }
  arena.release();
  return out;
}
