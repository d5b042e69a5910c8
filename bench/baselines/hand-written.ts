import { REFERENCE } from "../models.js";
import { PolarNormals } from "./normals.js";

/** The reference oscillator's final standard deviation, by a loop written for that model alone. */
export function handWritten(paths: number, substeps: number): number {
  const { mass, damping, stiffness, alpha, beta, gamma, dt, steps } = REFERENCE;
  const [c, kx, kz] = [damping / mass, (alpha * stiffness) / mass, ((1 - alpha) * stiffness) / mass];
  const gain = -Math.sqrt((2 * Math.PI) / dt);
  const h = dt / substeps;
  const [half, sixth] = [h / 2, h / 6];
  const normals = new PolarNormals(1);
  const noise = new Float64Array(steps);
  let squares = 0;
  for (let path = 0; path < paths; path++) {
    normals.fill(noise);
    let x = 0;
    let v = 0;
    let z = 0;
    for (let step = 0; step < steps; step++) {
      const f = gain * noise[step];
      for (let s = 0; s < substeps; s++) {
        const a1 = f - c * v - kx * x - kz * z;
        const r1 = v - z * z * (beta * Math.abs(v) * z + gamma * v * Math.abs(z));
        const v2 = v + half * a1;
        const z2 = z + half * r1;
        const a2 = f - c * v2 - kx * (x + half * v) - kz * z2;
        const r2 = v2 - z2 * z2 * (beta * Math.abs(v2) * z2 + gamma * v2 * Math.abs(z2));
        const v3 = v + half * a2;
        const z3 = z + half * r2;
        const a3 = f - c * v3 - kx * (x + half * v2) - kz * z3;
        const r3 = v3 - z3 * z3 * (beta * Math.abs(v3) * z3 + gamma * v3 * Math.abs(z3));
        const v4 = v + h * a3;
        const z4 = z + h * r3;
        const a4 = f - c * v4 - kx * (x + h * v3) - kz * z4;
        const r4 = v4 - z4 * z4 * (beta * Math.abs(v4) * z4 + gamma * v4 * Math.abs(z4));
        x += sixth * (v + 2 * (v2 + v3) + v4);
        v += sixth * (a1 + 2 * (a2 + a3) + a4);
        z += sixth * (r1 + 2 * (r2 + r3) + r4);
      }
    }
    squares += x * x;
  }
  return Math.sqrt(squares / paths);
}
