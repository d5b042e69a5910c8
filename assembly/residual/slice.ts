import { Element } from "../laws/element";
import { PARTIALS_BYTES, Partials } from "../laws/partials";
import { Reader } from "../support/reader";
import { V } from "../support/simd";

/** The step in T of the central differences of the drift. It matches `DRIFT_STEP` in src/kernel/residual.ts. */
export const DRIFT_STEP: f64 = 1e-4;

/** Arithmetic on rows of points. */
export class Row {
  @inline static entry(array: usize, index: i32): f64 {
    return load<f64>(array + ((<usize>index) << 3));
  }

  @inline static accumulate(target: usize, both: v128): void {
    v128.store(target, f64x2.add(v128.load(target), both));
  }

  /** target += factor · source. */
  static add(target: usize, factor: f64, source: usize, bytes: usize): void {
    if (factor === 0) return;
    const f = f64x2.splat(factor);
    for (let i: usize = 0; i < bytes; i += 16) {
      v128.store(target + i, f64x2.add(v128.load(target + i), f64x2.mul(f, v128.load(source + i))));
    }
  }

  /** target += factor · a · b. */
  static addProduct(target: usize, factor: f64, a: usize, b: usize, bytes: usize): void {
    if (factor === 0) return;
    const f = f64x2.splat(factor);
    for (let i: usize = 0; i < bytes; i += 16) {
      const both = f64x2.mul(v128.load(a + i), v128.load(b + i));
      v128.store(target + i, f64x2.add(v128.load(target + i), f64x2.mul(f, both)));
    }
  }
}

/**
 * A system in standardized states, seen from one free state r, with the others frozen. At a node ξ of that state,
 *
 *     F = base(T) + push(T) s + coupling/T′ + ½ I_rr [(P_rr − p²)/T′² + (T‴ − 3p T″)/T′³ − 3T″²/T′⁴]
 *
 * where s = −p/T′ − T″/T′² is its score. The fields up to `places` are those of `ResidualSlice`, in the order written.
 */
export class Slice {
  size: i32;
  free: i32;
  /** The length of a row of points, in bytes. */
  bytes: usize;
  weights: usize;
  column: usize;
  scatter: usize;
  pulls: usize;
  precision: usize;
  noise: usize;
  matrix: usize;
  constant: usize;
  offsets: usize;
  offsetCurve: f64;
  /** For each state, the number of cells of its map and the address of their polynomials, as 32-bit numbers. */
  maps: usize;
  lawCount: i32;
  elements: usize;
  /** For each law: the states of its two arguments, their means and deviations, and then its spread. */
  places: usize;

  xi: f64 = 0;
  value: f64 = 0;
  /** The highest derivative by T that is wanted. */
  order: i32 = 0;
  /** One row for each state: T, 1/T′ and the score. */
  values: usize;
  inverses: usize;
  scores: usize;
  /** Three rows each: the quantity, and its first and second derivatives by T. */
  base: usize;
  push: usize;
  coupling: usize;
  /** Three rows of scratch, and one more. */
  work: usize;
  spare: usize;
  partials: Partials;

  constructor(reader: Reader) {
    const arena = reader.arena;
    const size = reader.whole();
    this.size = size;
    this.free = reader.whole();
    const count = reader.whole();
    this.bytes = (<usize>count) << 3;
    this.weights = reader.reals(count);
    this.column = reader.reals(size);
    this.scatter = reader.reals(size * count);
    this.pulls = reader.reals(size * count);
    this.precision = reader.reals(size * size);
    this.noise = reader.reals(size * size);
    this.matrix = reader.reals(size * size);
    this.constant = reader.reals(size);
    this.offsets = reader.reals(2 * count);
    this.offsetCurve = reader.real();
    const maps = arena.doubles(size);
    for (let n = 0; n < size; n++) {
      const cells = reader.whole();
      store<i32>(maps + ((<usize>n) << 3), cells);
      store<usize>(maps + ((<usize>n) << 3), reader.reals(12 * cells), 4);
    }
    this.maps = maps;
    const lawCount = reader.whole();
    this.lawCount = lawCount;
    this.elements = Element.read(reader, lawCount, 0);
    this.places = reader.reals(lawCount * (6 + size));

    this.values = arena.doubles(size * count);
    this.inverses = arena.doubles(size * count);
    this.scores = arena.doubles(size * count);
    this.base = arena.doubles(3 * count);
    this.push = arena.doubles(3 * count);
    this.coupling = arena.doubles(count);
    this.work = arena.doubles(3 * count);
    this.spare = arena.doubles(count);
    this.partials = changetype<Partials>(arena.take(PARTIALS_BYTES));
  }

  @inline row(rows: usize, index: i32): usize {
    return rows + <usize>index * this.bytes;
  }

  @inline pair(matrix: usize, i: i32, j: i32): f64 {
    return Row.entry(matrix, i * this.size + j);
  }

  /** Starts on a node, with `base` holding the terms that depend on ξ alone. */
  moveTo(xi: f64, value: f64, order: i32): void {
    const bytes = this.bytes;
    this.xi = xi;
    this.value = value;
    this.order = order;
    memory.fill(this.base + bytes, 0, 2 * bytes);
    memory.fill(this.push, 0, 3 * bytes);
    memory.fill(this.coupling, 0, bytes);
    const values = this.row(this.values, this.free);
    const base = this.base;
    const offsets = this.offsets;
    const curve = f64x2.splat(this.offsetCurve * xi * xi);
    const both = f64x2.splat(xi);
    const own = f64x2.splat(value);
    for (let i: usize = 0; i < bytes; i += 16) {
      v128.store(values + i, own);
      v128.store(base + i, V.madd(both, v128.load(offsets + bytes + i), f64x2.add(curve, v128.load(offsets + i))));
    }
  }
}
