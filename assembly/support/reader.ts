import { Arena } from "./arena";

/** Reads, in order, the numbers that `src/kernel/` wrote to describe a model. Whole numbers travel as doubles. */
export class Reader {
  private position: i32 = 0;

  constructor(
    private data: Float64Array,
    public arena: Arena,
  ) {}

  real(): f64 {
    return this.data[this.position++];
  }

  whole(): i32 {
    return <i32>this.real();
  }

  /** A copy, in the arena, of the next `count` numbers. */
  reals(count: i32): usize {
    const copy = this.arena.doubles(count);
    memory.copy(copy, this.data.dataStart + ((<usize>this.position) << 3), (<usize>count) << 3);
    this.position += count;
    return copy;
  }
}
