// The sums over a pilot's paths that the forecasts are fitted to. A query is four numbers: a target, a lag, and the origins
// from a first up to an end. Only the paths that are still followed at an origin count, and their first feature is 1.
import { Rows } from "../../support/rows";
import { V } from "../../support/simd";
import { dotRows } from "./lanes";
import { Pilot } from "./pilot";

/** Writes the matrix of the sums of products of every two rows, from entry `first` of `out` on. */
function sumPairs(rows: usize[], stride: usize, out: Float64Array, first: i32): void {
  const size = rows.length;
  for (let f = 0; f < size; f++) {
    for (let g = 0; g <= f; g++) {
      const total = dotRows(rows[f], rows[g], stride);
      out[first + f * size + g] = total;
      out[first + g * size + f] = total;
    }
  }
}

/** The first `count` rows of an origin's features. */
function featureRows(pilot: Pilot, origin: i32, count: i32): usize[] {
  const rows: usize[] = [];
  for (let f = 0; f < count; f++) rows.push(pilot.featuresAt(origin) + <usize>f * pilot.block.stride);
  return rows;
}

/** For each origin, the sums of the products of every two features, with the root of the energy after them. */
export function sumSquares(pilot: Pilot): Float64Array {
  const size = pilot.observables.features + 1;
  const out = new Float64Array(pilot.originCount * size * size);
  for (let origin = 0; origin < pilot.originCount; origin++)
    sumPairs(featureRows(pilot, origin, size), pilot.block.stride, out, origin * size * size);
  return out;
}

/** Leaves in the pilot's scratch a target's row `lag` steps after an origin. */
function takeLater(pilot: Pilot, origin: i32, target: i32, lag: i32): usize {
  const ones = pilot.featuresAt(origin);
  const row = pilot.recorded(pilot.stepOf(origin) + lag, target);
  const to = pilot.scratch;
  for (let i: usize = 0, end = pilot.block.stride; i < end; i += 16) {
    v128.store(to + i, V.mul(v128.load(ones + i), v128.load(row + i)));
  }
  return to;
}

/**
 * For each query, the sums of: each feature times the later target; that target's square; and the later energy's root, its
 * square, and its product with the root at the origin.
 */
export function sumProducts(pilot: Pilot, queries: Float64Array): Float64Array {
  const stride = pilot.block.stride;
  const features = pilot.observables.features;
  const out = new Float64Array((queries.length >> 2) * (features + 4));
  for (let q = 0, to = 0; q < queries.length; q += 4, to += features + 4) {
    for (let origin = <i32>queries[q + 2]; origin < <i32>queries[q + 3]; origin++) {
      const rows = pilot.featuresAt(origin);
      const later = takeLater(pilot, origin, <i32>queries[q], <i32>queries[q + 1]);
      for (let f = 0; f < features; f++) out[to + f] += dotRows(later, rows + <usize>f * stride, stride);
      out[to + features] += dotRows(later, later, stride);
      const energy = takeLater(pilot, origin, pilot.targetCount, <i32>queries[q + 1]);
      out[to + features + 1] += dotRows(energy, rows, stride);
      out[to + features + 2] += dotRows(energy, energy, stride);
      out[to + features + 3] += dotRows(energy, rows + <usize>features * stride, stride);
    }
  }
  return out;
}

/**
 * Each query is followed by a forecast's weights. For each, the sum of the sizes of its misses; their sum of products with the
 * root of the energy; and that root's sum of squares. The last two are about each origin's own means.
 */
export function sumMisses(pilot: Pilot, queries: Float64Array): Float64Array {
  const stride = pilot.block.stride;
  const features = pilot.observables.features;
  const out = new Float64Array((3 * queries.length) / (4 + features));
  for (let q = 0, to = 0; q < queries.length; q += 4 + features, to += 3) {
    for (let origin = <i32>queries[q + 2]; origin < <i32>queries[q + 3]; origin++) {
      const ones = pilot.featuresAt(origin);
      const energy = ones + <usize>features * stride;
      const misses = takeLater(pilot, origin, <i32>queries[q], <i32>queries[q + 1]);
      for (let f = 0; f < features; f++) {
        if (queries[q + 4 + f]) Rows.add(misses, V.of(-queries[q + 4 + f]), ones + <usize>f * stride, stride);
      }
      for (let at = misses; at < misses + stride; at += 16) v128.store(at, V.abs(v128.load(at)));
      const total = dotRows(misses, ones, stride);
      const energies = dotRows(energy, ones, stride);
      const mean = energies / max(1.0, dotRows(ones, ones, stride));
      out[to] += total;
      out[to + 1] += dotRows(misses, energy, stride) - mean * total;
      out[to + 2] += dotRows(energy, energy, stride) - mean * energies;
    }
  }
  return out;
}

/**
 * A step back through the origins, for the first target at the end. Its record loses `effects` times the noise that came after
 * the next origin. Returns the sums of the products of every two of: this origin's features, its noise, and what is left.
 */
export function sumBackward(pilot: Pilot, origin: i32, effects: Float64Array): Float64Array {
  const stride = pilot.block.stride;
  const channels = pilot.block.program.channelCount;
  for (let c = 0; c < effects.length; c++) {
    Rows.add(pilot.recorded(pilot.end, 0), V.of(-effects[c]), pilot.noisesAt(origin + 1) + <usize>c * stride, stride);
  }
  const rows = featureRows(pilot, origin, pilot.observables.features);
  for (let c = 0; c < channels; c++) rows.push(pilot.noisesAt(origin) + <usize>c * stride);
  const size = rows.push(takeLater(pilot, origin, 0, pilot.end - pilot.stepOf(origin)));
  const out = new Float64Array(size * size);
  sumPairs(rows, stride, out, 0);
  return out;
}
