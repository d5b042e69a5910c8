import erfc from "@stdlib/math-base-special-erfc";
import erfcinv from "@stdlib/math-base-special-erfcinv";

/** The standard normal quantile that leaves 2.5% above it. */
export const Z95: number = 1.959963984540054;

/** φ(x), the standard normal density. */
export function normalDensity(x: number): number {
  return Math.exp(-0.5 * x * x) / Math.sqrt(2 * Math.PI);
}

/** Φ(−x), with full relative accuracy far into the tail. */
export function normalTail(x: number): number {
  return 0.5 * erfc(x / Math.SQRT2);
}

/** The β for which Φ(−β) is `probability`. */
export function reliabilityIndex(probability: number): number {
  return Math.SQRT2 * erfcinv(2 * probability) + 0; // Adding zero turns −0 into 0.
}
