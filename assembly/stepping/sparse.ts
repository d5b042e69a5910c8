import { Reader } from "../support/reader";
import { V } from "../support/simd";

export const ENTRY_BYTES: usize = 16;

/** One non-zero of a sparse matrix. */
@unmanaged
export class Entry {
  value: f64;
  /** The column times 8: a byte offset into a vector of doubles. */
  offset: usize;
}

/** A matrix in compressed rows. */
@unmanaged
export class Sparse {
  rows: i32;
  /** rows + 1 pointers: a row's entries run from its pointer to the next. */
  starts: usize;

  static read(reader: Reader): Sparse {
    const matrix = changetype<Sparse>(reader.arena.take(offsetof<Sparse>()));
    matrix.rows = reader.whole();
    matrix.starts = reader.arena.take((matrix.rows + 1) << 2);
    let at = reader.arena.take(<usize>reader.whole() * ENTRY_BYTES);
    for (let row = 0; row < matrix.rows; row++) {
      store<usize>(matrix.starts + (row << 2), at);
      for (let left = reader.whole(); left > 0; left--, at += ENTRY_BYTES) {
        changetype<Entry>(at).offset = reader.whole() << 3;
        changetype<Entry>(at).value = reader.real();
      }
    }
    store<usize>(matrix.starts + (matrix.rows << 2), at);
    return matrix;
  }

  /** The row whose pointer is at `start`, times a vector of doubles. */
  @inline static dot(start: usize, vector: usize): f64 {
    let total: f64 = 0;
    for (let at = load<usize>(start), end = load<usize>(start, 4); at < end; at += ENTRY_BYTES) {
      total += changetype<Entry>(at).value * load<f64>(vector + changetype<Entry>(at).offset);
    }
    return total;
  }

  /** target = this · source, for rows of `lanes` doubles. `lanes` is 2 or a multiple of 8. */
  apply(source: usize, target: usize, lanes: usize): void {
    const zero = f64x2.splat(0);
    let out = target;
    for (let start = this.starts, last = start + (this.rows << 2); start < last; start += 4) {
      const first = load<usize>(start);
      const end = load<usize>(start, 4);
      if (lanes === 2) {
        let total = zero;
        for (let at = first; at < end; at += ENTRY_BYTES) {
          total = V.madd(v128.load64_splat(at), v128.load(source + (changetype<Entry>(at).offset << 1)), total);
        }
        v128.store(out, total);
        out += 16;
        continue;
      }
      for (let lane = source, stop = source + (lanes << 3); lane < stop; lane += 64, out += 64) {
        let a = zero;
        let b = zero;
        let c = zero;
        let d = zero;
        for (let at = first; at < end; at += ENTRY_BYTES) {
          const value = v128.load64_splat(at);
          const from = lane + changetype<Entry>(at).offset * lanes;
          a = V.madd(value, v128.load(from), a);
          b = V.madd(value, v128.load(from, 16), b);
          c = V.madd(value, v128.load(from, 32), c);
          d = V.madd(value, v128.load(from, 48), d);
        }
        v128.store(out, a);
        v128.store(out, b, 16);
        v128.store(out, c, 32);
        v128.store(out, d, 48);
      }
    }
  }
}
