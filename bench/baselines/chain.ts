// The kernel's algorithm in TypeScript: blocks of paths side by side, an exact filter, and Runge–Kutta stages storey by
// storey, with whole exponents special-cased. It serves oscillators and shear buildings under filtered noise.
import { filterWeights } from "../../src/kernel/program.js";
import { InputError } from "../../src/model/errors.js";
import type { Law } from "../../src/model/laws.js";
import type { System } from "../../src/model/system.js";
import { PolarNormals } from "./normals.js";

const LANES = 32;

/** Force k x + k₃ x³ + k_z z, with Bouc–Wen's ż. Every supported law is a case of it. */
interface Spring {
  readonly k: number;
  readonly cubic: number;
  readonly kz: number;
  readonly A: number;
  readonly beta: number;
  readonly gamma: number;
  readonly n: number;
}

function unsupported(): never {
  throw new InputError("structure", {
    problem: "The TypeScript baseline does not have this model.",
    fix: "Use an oscillator or shear building with one linear, Duffing or plain Bouc–Wen spring a storey, under one filtered noise in the time domain.",
  });
}

function springOf(law: Law): Spring {
  const elastic = { cubic: 0, kz: 0, A: 0, beta: 0, gamma: 0, n: 1 };
  if (law.type === "linear" || law.type === "duffing")
    return { ...elastic, k: law.stiffness, cubic: law.type === "duffing" ? law.cubic : 0 };
  if (law.type !== "bouc-wen" || law.deltaA || law.deltaNu || law.deltaEta) return unsupported();
  const { stiffness, alpha, n, A = 1, yieldDisplacement = 1, beta = 0.5 / yieldDisplacement ** n, gamma = beta } = law;
  return { k: alpha * stiffness, cubic: 0, kz: (1 - alpha) * stiffness, A, beta, gamma, n };
}

export class TypeScriptChain {
  private readonly springs: readonly Spring[];
  /** Rows of `LANES`: for each storey q, v and z, after a storey of zeros for the ground. */
  private readonly state: Float64Array;
  private readonly start: Float64Array;
  private readonly sum: Float64Array;
  private readonly carry: Float64Array = new Float64Array(LANES);
  /** For each storey: 1/m, its dashpot, and the load's weight. */
  private readonly storeys: Float64Array;
  private readonly drag: number;
  private readonly weights: Float64Array;
  private readonly order: number;
  private readonly filter: Float64Array;
  private readonly loads: Float64Array;

  constructor(
    private readonly system: System,
    private readonly substeps: number,
  ) {
    const { mechanics, loading, laws } = system;
    const [{ shape }] = loading.channels;
    const { chain, dofs, inverseMass, load } = mechanics;
    if (!chain || laws.length !== dofs || loading.channels.length > 1 || "ratio" in shape || load.some(Boolean))
      unsupported();
    this.springs = laws.map(({ law }) => springOf(law));
    [this.state, this.start, this.sum] = [0, 1, 2].map(() => new Float64Array(3 * (dofs + 1) * LANES));
    this.storeys = Float64Array.from(
      chain.dashpots.flatMap((c, i) => [
        inverseMass[i].get(i) ?? 0,
        c,
        system.accelerations[i].get(system.states) ?? 0,
      ]),
    );
    this.drag = chain.drag;
    this.order = shape.a.length;
    this.weights = Float64Array.from(filterWeights(shape, loading.dt, substeps));
    this.filter = new Float64Array(this.order * LANES);
    this.loads = new Float64Array((2 * substeps + 1 + this.order) * LANES);
  }

  private prepareLoads(step: number, noise: Float64Array): void {
    const { order, weights, filter, loads, substeps } = this;
    const { dt, channels } = this.system.loading;
    const nodes = 2 * substeps + 1;
    for (let row = 0; row < nodes + order; row++) {
      const at = row * (order + 1);
      const out = row * LANES;
      const q = row < nodes ? (channels[0].envelope?.((step + row / (nodes - 1)) * dt) ?? 1) : 1;
      const wu = q * weights[at + order];
      if (order === 0) {
        for (let i = 0; i < LANES; i++) loads[out + i] = wu * noise[i];
        continue;
      }
      const [w0, w1] = [q * weights[at], q * weights[at + 1]];
      const [w2, w3] = order === 4 ? [q * weights[at + 2], q * weights[at + 3]] : [0, 0];
      for (let i = 0; i < LANES; i++) {
        const soil = wu * noise[i] + w0 * filter[i] + w1 * filter[LANES + i];
        loads[out + i] = order === 4 ? soil + w2 * filter[2 * LANES + i] + w3 * filter[3 * LANES + i] : soil;
      }
    }
    for (let i = 0; i < filter.length; i++) filter[i] = loads[nodes * LANES + i];
  }

  /** One Runge–Kutta stage of one storey. */
  private stage(storey: number, stage: number, load: number, h: number): void {
    const { state, start, sum, carry, loads, drag } = this;
    const { k, cubic, kz, A, beta, gamma, n } = this.springs[storey];
    const inverseMass = this.storeys[3 * storey];
    const dashpot = this.storeys[3 * storey + 1];
    const influence = this.storeys[3 * storey + 2];
    const reach = stage === 2 ? h : h / 2;
    const weight = stage === 0 || stage === 3 ? h / 6 : h / 3;
    for (let i = 0, q = 3 * (storey + 1) * LANES; i < LANES; i++, q++) {
      const v = q + LANES;
      const z = v + LANES;
      const position = state[q];
      const velocity = state[v];
      const hysteresis = state[z];
      const x = position - state[q - 3 * LANES];
      const rate = velocity - state[v - 3 * LANES];
      const size = Math.abs(hysteresis);
      const power = n === 1 ? 1 : n === 2 ? size : n === 3 ? size * size : size ** (n - 1);
      const zRate = A * rate - power * (beta * Math.abs(rate) * hysteresis + gamma * rate * size);
      const shear = (cubic === 0 ? k : k + cubic * x * x) * x + kz * hysteresis + dashpot * rate;
      const acceleration = inverseMass * (carry[i] - shear) + influence * loads[load + i] - drag * velocity;
      carry[i] = shear;
      if (stage === 3) {
        state[q] = start[q] = sum[q] += weight * velocity;
        state[v] = start[v] = sum[v] += weight * acceleration;
        state[z] = start[z] = sum[z] += weight * zRate;
      } else {
        sum[q] += weight * velocity;
        sum[v] += weight * acceleration;
        sum[z] += weight * zRate;
        state[q] = start[q] + reach * velocity;
        state[v] = start[v] + reach * acceleration;
        state[z] = start[z] + reach * zRate;
      }
    }
  }

  /** The final standard deviation of one storey's drift, counted from 0. */
  driftDeviation(storey: number, paths: number): number {
    const { steps, dt } = this.system.loading;
    const { substeps, state } = this;
    const normals = new PolarNormals(3);
    const noise = new Float64Array(LANES);
    let [squares, done] = [0, 0];
    for (; done < paths; done += LANES) {
      for (const rows of [state, this.start, this.sum, this.filter]) rows.fill(0);
      for (let step = 0; step < steps; step++) {
        normals.fill(noise);
        this.prepareLoads(step, noise);
        for (let substep = 0; substep < substeps; substep++) {
          for (let stage = 0; stage < 4; stage++) {
            for (let i = 0; i < LANES; i++) this.carry[i] = 0;
            const load = (2 * substep + ((stage + 1) >> 1)) * LANES;
            for (let each = this.springs.length - 1; each >= 0; each--) this.stage(each, stage, load, dt / substeps);
          }
        }
      }
      for (let i = 3 * storey * LANES; i < (3 * storey + 1) * LANES; i++)
        squares += (state[i + 3 * LANES] - state[i]) ** 2;
    }
    return Math.sqrt(squares / done);
  }
}
