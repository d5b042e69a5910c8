import { Block } from "../../stepping/block";
import { Program } from "../../stepping/program";
import { Arena } from "../../support/arena";
import { Rows } from "../../support/rows";
import { REAL_BYTES, V } from "../../support/simd";

/** The length of a block's row, in bytes, and the paths in it. */
export const STRIDE: usize = 256;
export const LANES: usize = STRIDE / REAL_BYTES;

/**
 * Weighted paths whose number changes as they go. They fill blocks from the first, and only the blocks in use are stepped.
 * The ensemble's own rows run through all the blocks; a path is named by its byte offset in such a row.
 */
@unmanaged
export class Ensemble {
  program: Program;
  private arena: usize;
  private blocks: usize;
  /** The bytes of a row that are in use, that there is room for, and from one row to the next. */
  used: usize;
  capacity: usize;
  pitch: usize;
  /** Rows. The weight is zero past the last path. */
  weights: usize;
  /** The value that a threshold must be above, to be passed anew. */
  passed: usize;
  /** See `Records`. */
  records: usize;
  /** Paths of one cell are alike enough to take opposite noise. A 32-bit number each. */
  cells: usize;
  /** A row a channel: the mean of the noise. */
  shifts: usize;

  static create(program: Program, paths: i32, arena: Arena): Ensemble {
    const self = changetype<Ensemble>(arena.take(offsetof<Ensemble>()));
    const blocks = (<usize>paths + LANES - 1) / LANES;
    self.program = program;
    self.arena = changetype<usize>(arena);
    self.blocks = arena.take(blocks << 2);
    self.capacity = blocks * STRIDE;
    // Rows that lie a power of two apart would push one another out of the cache.
    self.pitch = self.capacity + 64;
    self.weights = self.rows(4 + program.channelCount);
    self.passed = self.weights + self.pitch;
    self.records = self.passed + self.pitch;
    self.cells = self.records + self.pitch;
    self.shifts = self.cells + self.pitch;
    return self;
  }

  rows(count: i32): usize {
    return changetype<Arena>(this.arena).take(<usize>count * this.pitch);
  }

  /** The bytes of a row that the blocks in use take. */
  @inline get blockBytes(): usize {
    return (this.used + STRIDE - 1) & ~(STRIDE - 1);
  }

  /** The same, rounded only to four vectors. */
  @inline get vectorBytes(): usize {
    return (this.used + 63) & ~63;
  }

  @inline blockOf(path: usize): Block {
    return load<Block>(this.blocks + ((path / STRIDE) << 2));
  }

  /** Makes sure that there is a block for `path`. */
  private provide(path: usize): Block {
    const at = this.blocks + ((path / STRIDE) << 2);
    if (!load<usize>(at)) store<Block>(at, Block.create(this.program, LANES, true, changetype<Arena>(this.arena)));
    return load<Block>(at);
  }

  /** Begins with `paths` paths of equal weight. Their blocks are still to be reset. */
  begin(paths: i32): void {
    this.used = <usize>paths * REAL_BYTES;
    Rows.fill(this.weights, V.of(0), <usize>(4 + this.program.channelCount) * this.pitch);
    Rows.fill(this.passed, V.of(-Infinity), this.capacity);
    for (let path: usize = 0; path < this.used; path += REAL_BYTES) {
      store<Real>(this.weights + path, <Real>(1 / <f64>paths));
      if (path % STRIDE === 0) this.provide(path);
    }
  }

  clearShifts(): void {
    for (let c = 0; c < this.program.channelCount; c++)
      Rows.fill(this.shifts + <usize>c * this.pitch, V.of(0), this.blockBytes);
  }

  /** Makes room for one more path. */
  @inline append(): usize {
    const path = this.used;
    if (path % STRIDE === 0) this.open(path);
    this.used = path + REAL_BYTES;
    return path;
  }

  /** A block's spare lanes are stepped too, so they start from rest. */
  private open(path: usize): void {
    const block = this.provide(path);
    Rows.fill(block.uncertain, V.of(0), <usize>this.program.variation.variables * STRIDE);
    block.reset();
  }

  @inline private static copyDown(to: usize, from: usize, rows: i32, pitch: usize): void {
    for (let i: usize = 0, end = <usize>rows * pitch; i < end; i += pitch) store<Real>(to + i, load<Real>(from + i));
  }

  /** Makes one path a copy of another. The state rows of their blocks must be open to `Block.edit`. */
  copy(to: usize, from: usize): void {
    const program = this.program;
    const a = this.blockOf(to);
    const b = this.blockOf(from);
    const i = to % STRIDE;
    const j = from % STRIDE;
    Ensemble.copyDown(a.work + i, b.work + j, program.states, STRIDE);
    Ensemble.copyDown(a.filters + i, b.filters + j, program.filterRows - 1, STRIDE);
    store<Real>(a.peak + i, load<Real>(b.peak + j));
    store<Real>(a.pace + i, load<Real>(b.pace + j));
    store<Real>(this.weights + to, load<Real>(this.weights + from));
    store<Real>(this.passed + to, load<Real>(this.passed + from));
    store<Real>(this.records + to, load<Real>(this.records + from));
    store<i32>(this.cells + to, load<i32>(this.cells + from));
    Ensemble.copyDown(this.shifts + to, this.shifts + from, program.channelCount, this.pitch);
    if (program.memoryBytes | <usize>program.variation.variables) this.copyRest(a, b, i, j);
  }

  /** The laws' committed variables, and the constants that are a path's own. */
  private copyRest(a: Block, b: Block, i: usize, j: usize): void {
    const bytes = this.program.memoryBytes;
    const variation = this.program.variation;
    const to = Rows.place(i / REAL_BYTES, bytes);
    Ensemble.copyDown(a.memory + to, b.memory + Rows.place(j / REAL_BYTES, bytes), <i32>(bytes >> 4), 16);
    Ensemble.copyDown(a.uncertain + i, b.uncertain + j, variation.variables, STRIDE);
    const there = a.shift + Rows.place(i / REAL_BYTES, a.pitch);
    const here = b.shift + Rows.place(j / REAL_BYTES, b.pitch);
    for (let k = 0; k < variation.count; k++) {
      store<Real>(variation.address(k) + there, load<Real>(variation.address(k) + here));
    }
  }
}
