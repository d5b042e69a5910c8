import { Arena } from "../support/arena";
import { Reader } from "../support/reader";
import { Adjoint } from "./adjoint";
import { Block } from "./block";
import { Program } from "./program";

/** The program that is loaded, and its working memory, which is made when first needed. */
export class Session {
  private static arena: Arena = new Arena();
  static program: Program = changetype<Program>(0);
  /** Blocks of 2, 8, 16, 24 and 32 lanes. */
  private static blocks: StaticArray<usize> = new StaticArray<usize>(5);
  private static sweep: usize = 0;

  static load(description: Float64Array): void {
    Session.arena.release();
    for (let i = 0; i < Session.blocks.length; i++) Session.blocks[i] = 0;
    Session.sweep = 0;
    Session.program = Program.read(new Reader(description, Session.arena));
  }

  /** The narrowest block that holds `paths` paths, of at most 32. */
  static block(paths: i32): Block {
    const size = paths <= 2 ? 0 : (paths + 7) >> 3;
    if (!Session.blocks[size]) {
      const program = Session.program;
      Session.blocks[size] = changetype<usize>(
        Block.create(program, max(2, 8 * size), program.inputSize, Session.arena),
      );
    }
    return changetype<Block>(Session.blocks[size]);
  }

  static adjoint(): Adjoint {
    if (!Session.sweep) Session.sweep = changetype<usize>(Adjoint.create(Session.block(1), Session.arena));
    return changetype<Adjoint>(Session.sweep);
  }
}
