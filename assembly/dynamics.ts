import { Channel } from "./stepping/channel";
import { Loaded } from "./stepping/loaded";
import { copyInputs, drawInputs, runBlock, Watch } from "./stepping/paths";

/** The most input doubles that a block may hold, so that a very long run takes fewer lanes instead of more memory. */
const BLOCK_INPUTS: i32 = 4_000_000;

/** Makes `description` the program that the other functions run. */
export function loadProgram(description: Float64Array): void {
  Loaded.load(description);
}

function blockWidth(): i32 {
  const fit = BLOCK_INPUTS / Loaded.program.inputSize;
  return fit < 8 ? 2 : min(32, fit & ~7);
}

/** Runs paths whose input is standard normal noise drawn here. See `Watch` for the rest and for the result. */
export function runDrawn(
  seed: f64,
  stream: f64,
  firstPath: f64,
  paths: i32,
  from: i32,
  absolute: bool,
  keepHistory: bool,
): Float64Array {
  const watch = new Watch(from, absolute, keepHistory);
  const width = blockWidth();
  const block = Loaded.block(min(paths, width));
  const out = new Float64Array(paths * watch.size(block));
  for (let done = 0; done < paths; done += width) {
    drawInputs(block, seed, stream, firstPath + <f64>done);
    runBlock(block, min(width, paths - done), watch, out.dataStart + ((done * watch.size(block)) << 3), false);
  }
  return out;
}

/** Runs one path for each input vector in `inputs`. */
export function runGiven(inputs: Float64Array, from: i32, absolute: bool, keepHistory: bool): Float64Array {
  const watch = new Watch(from, absolute, keepHistory);
  const size = Loaded.program.inputSize;
  const paths = inputs.length / size;
  const width = blockWidth();
  const block = Loaded.block(min(paths, width));
  const out = new Float64Array(paths * watch.size(block));
  for (let done = 0; done < paths; done += width) {
    const count = min(width, paths - done);
    copyInputs(block, inputs.dataStart + ((done * size) << 3), count);
    runBlock(block, count, watch, out.dataStart + ((done * watch.size(block)) << 3), false);
  }
  return out;
}

/** Forward differentiation. `pair` is an input and a direction; the result is the histories, and their derivatives. */
export function runTangent(pair: Float64Array): Float64Array {
  const watch = new Watch(0, false, true);
  const block = Loaded.block(2);
  const out = new Float64Array(2 * watch.size(block));
  copyInputs(block, pair.dataStart, 2);
  runBlock(block, 2, watch, out.dataStart, true);
  return out;
}

/** The final response, the pace, the gradient with respect to `input`, and impulse responses `impulseSteps` long. */
export function runAdjoint(input: Float64Array, impulseSteps: i32): Float64Array {
  const program = Loaded.program;
  const head = 2 + program.inputSize;
  const out = new Float64Array(
    head + (impulseSteps ? program.channelCount * (impulseSteps * program.substeps + 1) : 0),
  );
  copyInputs(Loaded.block(1), input.dataStart, 1);
  Loaded.adjoint().differentiate(out.dataStart, impulseSteps ? out.dataStart + (head << 3) : 0, impulseSteps);
  return out;
}

/** The transpose of the channels alone. `weights` holds, step by step, each channel's weight at each node. */
export function pullBackLoads(weights: Float64Array): Float64Array {
  const program = Loaded.program;
  const nodes = 2 * program.substeps + 1;
  const gradient = new Float64Array(program.inputSize);
  const filterBars = new Float64Array(program.filterStates);
  for (let step = weights.length / (nodes * program.channelCount) - 1; step >= 0; step--) {
    for (let i = 0; i < program.channelCount; i++) {
      const nodeBars = weights.dataStart + (((step * program.channelCount + i) * nodes) << 3);
      Channel.at(program.channels, i).pullBack(step, nodeBars, filterBars.dataStart, gradient.dataStart);
    }
  }
  return gradient;
}
