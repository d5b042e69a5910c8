import { addDiffusion, addGiven, addLinearDrift, lookUp } from "./residual/frozen";
import { addLaws } from "./residual/laws";
import { Slice } from "./residual/slice";
import { addCurvature, SUMS, sumGradient, sumSquares } from "./residual/sums";
import { Arena } from "./support/arena";
import { Reader } from "./support/reader";

const arena = new Arena();

/**
 * The Fokker–Planck residual F, squared and averaged over the other states, at each node of one state's map.
 * `nodes` holds ξ, T, T′, T″ and T‴ for each node. The result holds, for each node, E[F²] and then, by `order`:
 *   1: its gradient by (T, T′, T″, T‴) and the Gauss–Newton part of its Hessian
 *   2: its gradient and its whole Hessian
 * `given` holds any drift that is not a law; see `addGiven`.
 */
export function evaluateResidual(
  slice: Float64Array,
  nodes: Float64Array,
  given: Float64Array,
  order: i32,
): Float64Array {
  const at = new Slice(new Reader(slice, arena));
  const count = nodes.length / 5;
  const out = new Float64Array(count * SUMS);
  const givenBytes = <usize>(given.byteLength / count);
  for (let k = 0; k < count; k++) {
    const node = nodes.dataStart + <usize>k * 40;
    const sums = out.dataStart + <usize>(k * SUMS * 8);
    at.moveTo(load<f64>(node), load<f64>(node, 8), order);
    lookUp(at);
    addDiffusion(at);
    addLinearDrift(at);
    addLaws(at);
    if (givenBytes > 0) addGiven(at, given.dataStart + <usize>k * givenBytes);
    if (order === 0) sumSquares(at, node, sums);
    else sumGradient(at, node, sums);
    if (order === 2) addCurvature(at, node, sums);
  }
  arena.release();
  return out;
}
