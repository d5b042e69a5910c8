import type { GroundFilter } from "./fit-spectrum.js";

/**
 * The variance of a filter's output at times 0, dt, …, (count − 1) dt, from rest, under noise of unit intensity that
 * is constant over each step. Each step's noise adds the square of its own response, so one pulse gives them all.
 * This differs from the area under the spectrum by the start from rest and by the power that the steps leave out.
 */
export function filterVariances({ omegaG, zetaG, highPass }: GroundFilter, dt: number, count: number): Float64Array {
  const { omegaF = 0, zetaF = 0 } = highPass ?? {};
  const soil = (y: readonly number[]): number => -(2 * zetaG * omegaG * y[1] + omegaG * omegaG * y[0]);
  const output = (y: readonly number[]): number => soil(y) - 2 * zetaF * omegaF * y[3] - omegaF * omegaF * y[2];
  const slope = (y: readonly number[], noise: number): number[] => [y[1], soil(y) - noise, y[3], output(y)];

  const substeps = Math.ceil(10 * omegaG * dt);
  const variances = new Float64Array(count);
  let state = [0, 0, 0, 0];
  for (let i = 1; i < count; i++) {
    const noise = i === 1 ? Math.sqrt((2 * Math.PI) / dt) : 0;
    for (let j = 0; j < substeps; j++) {
      // The exponential's series to fourth order, in Horner's form.
      let next = state;
      for (let order = 4; order > 0; order--) {
        next = slope(next, noise).map((rate, k) => state[k] + (rate * dt) / (substeps * order));
      }
      state = next;
    }
    variances[i] = variances[i - 1] + output(state) ** 2;
  }
  return variances;
}
