import type { MethodResult } from "../../model/results.js";

/**
 * What both linearizations return: the stationary solution, or that at the event's time.
 * Without convergence `reason` says why, and the moments, `C` and `h` are empty.
 */
export interface LinearizationResult extends MethodResult {
  readonly converged: boolean;
  readonly reason?: string;
  /** Iterations or passes of a stationary solution; time steps of a transient one. Left out without convergence. */
  readonly iterations?: number;
  /** That of the response, in its units. Left out without a response or without convergence. */
  readonly standardDeviation?: number;
  /** The mean of the response, likewise. */
  readonly responseMean?: number;
  /** The names of the states, in the order of every vector and matrix here. */
  readonly states: readonly string[];
  readonly mean: readonly number[];
  readonly covariance: readonly (readonly number[])[];
  /** The matrix of the linear system x′ = C x + h + w that has the same mean and covariance. */
  readonly C: readonly (readonly number[])[];
  /** Its constant term. */
  readonly h: readonly number[];
}

export interface GaussianLinearizationResult extends LinearizationResult {
  readonly method: "gaussian-linearization";
}

/** One state's distribution, as a rising map from a standard normal variable ξ. The four lists run in step. */
export interface Marginal {
  readonly state: string;
  /** ξ, from −8 to 8. */
  readonly normal: readonly number[];
  /** The map: the state at each ξ, in its own units. */
  readonly values: readonly number[];
  /** The probability density at each value. */
  readonly density: readonly number[];
  /** The probability of exceeding each value. */
  readonly tail: readonly number[];
}

export interface NonGaussianLinearizationResult extends LinearizationResult {
  readonly method: "non-gaussian-linearization";
  readonly solver: "spline" | "published";
  /** One for each state that varies. Empty without convergence. */
  readonly marginals: readonly Marginal[];
  /**
   * M: the mean square of the Fokker–Planck residual, as a fraction of that of the Gaussian solution; of several
   * groups, the largest. Above 0.01 the tails are not dependable. Left out without convergence.
   */
  readonly misfit?: number;
  /** The sets of states whose maps were fitted together. States in none are Gaussian. */
  readonly groups: readonly (readonly string[])[];
}
