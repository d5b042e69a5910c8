// The classical integrators, for one path of the loaded program, which must have one sub-step a step.
// Each returns that path in the layout of `runBlock`, with every output's history from step 0.
import { observe, poison } from "./stepping/advance";
import { Block } from "./stepping/block";
import { Loaded } from "./stepping/loaded";
import { Newmark } from "./stepping/newmark";
import { copyInputs } from "./stepping/paths";
import { Sparse } from "./stepping/sparse";
import { Arena } from "./support/arena";
import { Reader } from "./support/reader";

const arena = new Arena();

function begin(input: Float64Array): Float64Array {
  const block = Loaded.block(1);
  copyInputs(block, input.dataStart, 1);
  block.reset();
  return new Float64Array(3 + block.program.outputs.rows * (block.program.steps + 1));
}

function keep(block: Block, step: i32, out: Float64Array): void {
  observe(block, false);
  for (let row = 0; row < block.program.outputs.rows; row++) {
    out[3 + row * (block.program.steps + 1) + step] = load<f64>(block.outputs + (row << 4));
  }
}

function end(block: Block, isSound: bool, out: Float64Array): Float64Array {
  arena.release();
  out[0] = isSound ? load<f64>(block.outputs) + poison(block, 0) : NaN;
  return out;
}

/** `band` is the half-width of the Jacobian. The final value is NaN if a step did not converge. */
export function runNewmark(input: Float64Array, beta: f64, band: i32): Float64Array {
  const out = begin(input);
  const block = Loaded.block(1);
  const newmark = new Newmark(block, beta, band, arena);
  let isSound = true;
  for (let step = 0; step < block.program.steps && isSound; step++) {
    block.prepareLoads(step);
    if (step === 0) newmark.start();
    isSound = newmark.step();
    keep(block, step + 1, out);
  }
  return end(block, isSound, out);
}

/** A linear system, exactly: `transition` gives the next state from the state, the step's first and last load, and 1. */
export function runExact(input: Float64Array, transition: Float64Array): Float64Array {
  const out = begin(input);
  const block = Loaded.block(1);
  const matrix = Sparse.read(new Reader(transition, arena));
  const stateBytes = (<usize>block.program.states) << 4;
  const before = arena.take(stateBytes + 48);
  for (let step = 0; step < block.program.steps; step++) {
    block.prepareLoads(step);
    memory.copy(before, block.work, stateBytes);
    v128.store(before + stateBytes, v128.load(block.nodesOf(0).first));
    v128.store(before + stateBytes, v128.load(block.nodesOf(0).first, 32), 16);
    v128.store(before + stateBytes, f64x2.splat(1), 32);
    matrix.apply(before, block.work, 2);
    keep(block, step + 1, out);
  }
  return end(block, true, out);
}
