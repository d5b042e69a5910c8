import { PARTIALS_BYTES, PointPartials } from "../laws/partials";
import { Program, Storey } from "./program";

/**
 * The adjoint of one sub-step of an oscillator, in registers. `bars` holds those of x, v, z and w; `partials` is the
 * first of the four stages'; `nodeBars` is the first of the sub-step's three load nodes.
 */
export function backOscillator(program: Program, bars: usize, partials: usize, nodeBars: usize, impulse: usize): void {
  const storey = changetype<Storey>(program.storeys);
  const inverseMass = f64x2.extract_lane(storey.inverseMass, 0);
  const drag = f64x2.extract_lane(storey.drag, 0);
  const influence = f64x2.extract_lane(storey.influence, 0);
  const h = program.h;
  // x and v travel together, as do z and w.
  const motion = v128.load(bars);
  const internal = v128.load(bars, 16);
  let motionSum = motion;
  let internalSum = internal;
  let motionRates = f64x2.mul(f64x2.splat(h * (1.0 / 6)), motion);
  let internalRates = f64x2.mul(f64x2.splat(h * (1.0 / 6)), internal);
  if (impulse) store<f64>(impulse, influence * f64x2.extract_lane(motion, 1));
  for (let stage: usize = 3; <isize>stage >= 0; stage--) {
    const by = changetype<PointPartials>(partials + (stage >> 1) * PARTIALS_BYTES + ((stage & 1) << 3));
    const a = f64x2.extract_lane(motionRates, 1);
    const dz = f64x2.extract_lane(internalRates, 0);
    const dw = f64x2.extract_lane(internalRates, 1);
    const node = nodeBars + (((stage + 1) >> 1) << 3);
    store<f64>(node, load<f64>(node) + influence * a);
    const v =
      f64x2.extract_lane(motionRates, 0) - (drag + inverseMass * by.forceByV) * a + (by.zByV * dz + by.wByV * dw);
    const z = by.zByZ * dz + by.wByZ * dw - inverseMass * by.forceByZ * a;
    const motionBar = f64x2.replace_lane(f64x2.splat(-inverseMass * by.forceByX * a), 1, v);
    const internalBar = f64x2.replace_lane(f64x2.splat(z), 1, by.zByW * dz);
    motionSum = f64x2.add(motionSum, motionBar);
    internalSum = f64x2.add(internalSum, internalBar);
    const weight = f64x2.splat(stage >= 2 ? h * (1.0 / 3) : h * (1.0 / 6));
    const reach = f64x2.splat(stage === 3 ? h : 0.5 * h);
    motionRates = f64x2.add(f64x2.mul(weight, motion), f64x2.mul(reach, motionBar));
    internalRates = f64x2.add(f64x2.mul(weight, internal), f64x2.mul(reach, internalBar));
  }
  v128.store(bars, motionSum);
  v128.store(bars, internalSum, 16);
}
