import { Adjoint } from "./differentiation/adjoint";
import { LawDerivatives } from "./differentiation/laws";
import { runBoth } from "./differentiation/tangent";
import { advance, observe } from "./stepping/advance";
import { Block } from "./stepping/block";
import { Loaded } from "./stepping/loaded";
import { Watch } from "./stepping/watch";
import { Arena } from "./support/arena";
import { Rows } from "./support/rows";

/** The most paths that are differentiated at once. With more, the tape would leave the cache. */
const MOST_PATHS: i32 = 8;

const arena = new Arena();
/** The loaded program's adjoints of one to four vectors. */
const adjoints = new StaticArray<usize>(MOST_PATHS / 2);
let serial = 0;

function adjointFor(paths: i32): Adjoint {
  if (serial !== Loaded.serial) for (let i = 0; i < adjoints.length; i++) adjoints[i] = 0;
  serial = Loaded.serial;
  const index = (paths - 1) >> 1;
  if (!adjoints[index]) adjoints[index] = changetype<usize>(Adjoint.create(Loaded.program, paths, Loaded.arena));
  return changetype<Adjoint>(adjoints[index]);
}

/** Forward differentiation. `pair` is an input and a direction; the result is the histories, and their derivatives. */
export function runTangent(pair: Float64Array): Float64Array {
  const size = Loaded.program.inputSize;
  const watch = new Watch(0, false, true);
  const path = Loaded.block(1);
  const tangent = Block.create(Loaded.program, 1, false, arena);
  const out = new Float64Array(2 * watch.size(path));
  LawDerivatives.allocate(path, Loaded.arena);
  path.take(pair.dataStart, 1, false);
  tangent.take(pair.dataStart + (size << 3), 1, false);
  runBoth(path, tangent, watch, out.dataStart);
  arena.release();
  return out;
}

/**
 * For each vector, of variables or of inputs, and its own entry of `outputs`: the final response, the pace, the gradient, and
 * impulse responses `impulseSteps` long.
 */
export function runAdjoints(
  vectors: Float64Array,
  areVariables: bool,
  outputs: Float64Array,
  impulseSteps: i32,
): Float64Array {
  const program = Loaded.program;
  const size = program.sizeOf(areVariables);
  const impulseRows = impulseSteps ? program.channelCount * (impulseSteps * program.substeps + 1) : 0;
  const pitch = (<usize>(2 + size + impulseRows)) << 3;
  const paths = outputs.length;
  const width = min(paths, min(MOST_PATHS, Loaded.width));
  const out = new Float64Array(paths * <i32>(pitch >> 3));
  const impulses = impulseRows ? heap.alloc(<usize>impulseRows * <usize>((width + 1) << 3)) : 0;
  for (let done = 0; done < paths; done += width) {
    const count = min(width, paths - done);
    const adjoint = adjointFor(count);
    const stride = adjoint.path.stride;
    const results = out.dataStart + <usize>done * pitch;
    adjoint.path.take(vectors.dataStart + ((<usize>(done * size)) << 3), count, areVariables);
    adjoint.differentiate(count, outputs.dataStart + (done << 3), results, pitch, impulses, impulseSteps);
    const bars = adjoint.bars;
    if (areVariables && bars.variables !== bars.inputs)
      program.synthesis.transpose(bars.inputs, bars.variables, stride);
    Rows.toVectors(results + 16, pitch, areVariables ? bars.variables : bars.inputs, stride, size, count);
    Rows.toVectors(results + ((2 + size) << 3), pitch, impulses, stride, impulseRows, count);
  }
  if (impulses) heap.free(impulses);
  return out;
}

/** For finite differences: one output at the last step of each path, which collapse does not stop. */
export function runToEnd(vectors: Float64Array, areVariables: bool, output: i32): Float64Array {
  const program = Loaded.program;
  const size = program.sizeOf(areVariables);
  const out = new Float64Array(vectors.length / size);
  for (let done = 0; done < out.length; done += Loaded.width) {
    const count = min(Loaded.width, out.length - done);
    const block = Loaded.block(count);
    block.take(vectors.dataStart + ((<usize>(done * size)) << 3), count, areVariables);
    block.reset();
    for (let step = 0; step < program.steps; step++) advance(block, step);
    observe(block, program.steps);
    Rows.toVectors(
      out.dataStart + (done << 3),
      8,
      block.outputs + <usize>output * block.stride,
      block.stride,
      1,
      count,
    );
  }
  return out;
}

/**
 * The transpose of the channels alone, for two sums at once. `weights` holds, step by step, each channel's pair of weights at
 * each node. The two gradients follow one another.
 */
export function pullBackLoads(weights: Float64Array): Float64Array {
  const program = Loaded.program;
  const nodes = 2 * program.substeps + 1;
  const adjoint = adjointFor(2);
  const bars = adjoint.bars;
  adjoint.clear();
  for (let step = weights.length / (2 * nodes * program.channelCount) - 1; step >= 0; step--) {
    let next = weights.dataStart + ((<usize>(step * program.channelCount * nodes)) << 4);
    for (let i = 0; i < program.channelCount; i++) {
      for (let node = 0; node < nodes; node++, next += 16) {
        const bar = bars.nodesOf(i).at(node);
        v128.store(bar, f64x2.add(v128.load(bar), v128.load(next)));
      }
    }
    adjoint.pullBackLoads(step);
  }
  const gradients = new Float64Array(2 * program.inputSize);
  Rows.toVectors(gradients.dataStart, program.inputSize << 3, bars.inputs, bars.stride, program.inputSize, 2);
  return gradients;
}
