// @ts-expect-error The package has no types.
import rk4 from "ode-rk4";
import { REFERENCE } from "../models.js";
import { PolarNormals } from "./normals.js";

/** The reference oscillator's final standard deviation, by the ode-rk4 package with a derivative written for it. */
export function withOdeRk4(paths: number, substeps: number): number {
  const { mass, damping, stiffness, alpha, beta, gamma, dt, steps } = REFERENCE;
  const [c, kx, kz] = [damping / mass, (alpha * stiffness) / mass, ((1 - alpha) * stiffness) / mass];
  const gain = -Math.sqrt((2 * Math.PI) / dt);
  const normals = new PolarNormals(2);
  const noise = new Float64Array(steps);
  const state = new Float64Array(3);
  let step = 0;
  const derivative = (rate: Float64Array, y: Float64Array): void => {
    const v = y[1];
    const z = y[2];
    rate[0] = v;
    rate[1] = gain * noise[step] - c * v - kx * y[0] - kz * z;
    rate[2] = v - z * z * (beta * Math.abs(v) * z + gamma * v * Math.abs(z));
  };
  const integrator = rk4(state, derivative, 0, dt / substeps);
  let squares = 0;
  for (let path = 0; path < paths; path++) {
    normals.fill(noise);
    state.fill(0);
    for (step = 0; step < steps; step++) integrator.steps(substeps);
    squares += state[0] ** 2;
  }
  return Math.sqrt(squares / paths);
}
