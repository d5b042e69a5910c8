import { Block } from "../../stepping/block";
import { Reader } from "../../support/reader";
import { V } from "../../support/simd";
import { STRIDE } from "./ensemble";
import { rowAt } from "./observables";

/**
 * A path's record is the farthest that any target has been, from 0 at rest to 1 at its level. It stands for the set or the
 * damage that a large swing leaves behind, which the state's features do not show.
 */
@unmanaged
export class Records {
  private count: i32;
  private names: usize;
  /** Three vectors a target: its level, 1 over the way there from rest, and a negative number if its sign does not count. */
  private constants: usize;

  static read(reader: Reader): Records {
    const self = changetype<Records>(reader.arena.take(offsetof<Records>()));
    self.count = reader.whole();
    self.names = reader.wholes(2 * self.count);
    self.constants = reader.constants(3 * self.count);
    return self;
  }

  /** After `observe`, raises a block's stretch of the row of records. */
  raise(block: Block, records: usize): void {
    const one = V.of(1);
    for (let j = 0, at = this.constants; j < this.count; j++, at += 48) {
      const row = rowAt(block, this.names + (j << 3));
      const level = v128.load(at);
      const perWay = v128.load(at, 16);
      const signs = v128.and(v128.load(at, 32), V.of(-0.0));
      for (let i: usize = 0; i < STRIDE; i += 16) {
        const part = V.madd(perWay, V.sub(v128.andnot(v128.load(row + i), signs), level), one);
        v128.store(records + i, V.min(one, V.max(v128.load(records + i), part)));
      }
    }
  }
}
