import { vectorOf } from "../../../numerics/dense.js";
import type { Group, StateSpace } from "../system.js";

/** The most states that are fitted as one group. With more, the covariance is too near singular for the Nataf model. */
const FULL_FORM_STATES = 4;

/** All the states and all the terms as one group. */
export function wholeGroup(system: StateSpace): Group {
  return { variables: vectorOf(system.names.length, (i) => i), terms: system.groups.flatMap(({ terms }) => terms) };
}

/**
 * The forms to try, in order. A small system is first taken whole. The grouped form, with a group for each nonlinear
 * element, is for the others, and for a small one whose states turn out to be tied together.
 */
export function formsOf(system: StateSpace): StateSpace[] {
  const { groups, variables, names } = system;
  const isSplit = groups.length > 0 && groups[0].variables.length < names.length;
  const isSmall = variables.length === names.length && names.length <= FULL_FORM_STATES;
  return isSplit && isSmall ? [{ ...system, groups: [wholeGroup(system)] }, system] : [system];
}
