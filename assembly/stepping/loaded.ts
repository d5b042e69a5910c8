import { Arena } from "../support/arena";
import { Reader } from "../support/reader";
import { Adjoint } from "./adjoint";
import { Block } from "./block";
import { Program } from "./program";

/** The program that is loaded, and its working memory, which is made when first needed. */
export class Loaded {
  private static arena: Arena = new Arena();
  static program: Program = changetype<Program>(0);
  /** Blocks of 2, 8, 16, 24 and 32 lanes. */
  private static blocks: StaticArray<usize> = new StaticArray<usize>(5);
  private static sweep: usize = 0;

  static load(description: Float64Array): void {
    Loaded.arena.release();
    for (let i = 0; i < Loaded.blocks.length; i++) Loaded.blocks[i] = 0;
    Loaded.sweep = 0;
    Loaded.program = Program.read(new Reader(description, Loaded.arena));
  }

  /** The narrowest block that holds `paths` paths, of at most 32. */
  static block(paths: i32): Block {
    const size = paths <= 2 ? 0 : (paths + 7) >> 3;
    if (!Loaded.blocks[size]) {
      const program = Loaded.program;
      Loaded.blocks[size] = changetype<usize>(Block.create(program, max(2, 8 * size), program.inputSize, Loaded.arena));
    }
    return changetype<Block>(Loaded.blocks[size]);
  }

  static adjoint(): Adjoint {
    if (!Loaded.sweep) Loaded.sweep = changetype<usize>(Adjoint.create(Loaded.block(1), Loaded.arena));
    return changetype<Adjoint>(Loaded.sweep);
  }
}
