import { vectorOf } from "../../../numerics/dense.js";
import type { Group, StateSpace } from "../system.js";

/** The most states that are fitted as one group. With more, the covariance is too near singular for the Nataf model. */
const FULL_FORM_STATES = 4;

/** All the states and all the terms as one group. */
export function wholeGroup(system: StateSpace): Group {
  return { variables: vectorOf(system.names.length, (i) => i), terms: system.groups.flatMap(({ terms }) => terms) };
}

/** A small system in the full form, and any other as it is: one group for each nonlinear element. */
export function regrouped(system: StateSpace): StateSpace {
  const { groups, variables, names } = system;
  const isSmall = groups.length > 0 && variables.length === names.length && names.length <= FULL_FORM_STATES;
  return isSmall ? { ...system, groups: [wholeGroup(system)] } : system;
}
