import type { CloughPenzien, KanaiTajimi, WhiteNoise } from "./excitations.js";

/** The linear filter s′ = A s + b w with output c · s + d w, driven by white noise w. */
export interface Filter {
  readonly a: readonly (readonly number[])[];
  readonly b: readonly number[];
  readonly c: readonly number[];
  readonly d: number;
}

export type FilteredNoise = WhiteNoise | KanaiTajimi | CloughPenzien;

export function isFilteredNoise(excitation: { readonly type: string }): excitation is FilteredNoise {
  return ["white-noise", "kanai-tajimi", "clough-penzien"].includes(excitation.type);
}

/** The states are the soil's displacement and velocity, and then the high-pass filter's. */
export function filterOf(excitation: FilteredNoise): Filter {
  if (excitation.type === "white-noise") return { a: [], b: [], c: [], d: 1 };
  const k = excitation.omegaG ** 2;
  const c = 2 * excitation.zetaG * excitation.omegaG;
  if (excitation.type === "kanai-tajimi") {
    return {
      a: [
        [0, 1],
        [-k, -c],
      ],
      b: [0, 1],
      c: [k, c],
      d: 0,
    };
  }
  const output = [k, c, -(excitation.omegaF ** 2), -2 * excitation.zetaF * excitation.omegaF];
  return { a: [[0, 1, 0, 0], [-k, -c, 0, 0], [0, 0, 0, 1], output], b: [0, 1, 0, 0], c: output, d: 0 };
}

/** The modulus of the filter's fastest pole, in rad/s. */
export function fastestPole(excitation: FilteredNoise): number {
  if (excitation.type === "white-noise") return 0;
  const soil = excitation.omegaG * Math.max(1, 2 * excitation.zetaG);
  return excitation.type === "kanai-tajimi"
    ? soil
    : Math.max(soil, excitation.omegaF * Math.max(1, 2 * excitation.zetaF));
}
