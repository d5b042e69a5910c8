// Runs many paths, a block at a time, and keeps only what the caller asked to watch.
import { GENERATOR_BYTES, Generator } from "../support/normals";
import { advance, observe, poison } from "./advance";
import { Block } from "./block";

const GENERATORS: usize = memory.data(32 * <i32>GENERATOR_BYTES, 16);
/** Inputs are written in stretches of this many rows, which stay in the first-level cache. */
const STRETCH: i32 = 96;

/** Which steps are looked at, and what is kept of them. Step k ends at time k · dt. */
export class Watch {
  constructor(
    public from: i32,
    public absolute: bool,
    public keepHistory: bool,
  ) {}

  /** The doubles returned for each path: final value, peak, pace, and then each output's history. */
  size(block: Block): i32 {
    return 3 + (this.keepHistory ? block.program.outputs.rows * (block.program.steps - this.from + 1) : 0);
  }
}

/** Draws every lane's input from the generators of the paths from `firstPath` on. */
export function drawInputs(block: Block, seed: f64, stream: f64, firstPath: f64): void {
  const size = block.program.inputSize;
  for (let first = 0; first < size; first += STRETCH) {
    for (let lane: usize = 0; lane < block.lanes; lane++) {
      const generator = changetype<Generator>(GENERATORS + lane * GENERATOR_BYTES);
      if (first === 0) generator.seed(seed, stream, firstPath + <f64>lane);
      generator.fill(
        block.inputs + <usize>first * block.stride + (lane << 3),
        block.stride,
        min(STRETCH, size - first),
      );
    }
  }
}

/** Copies `paths` input vectors into the lanes. Spare lanes repeat the last one. */
export function copyInputs(block: Block, vectors: usize, paths: i32): void {
  const size = block.program.inputSize;
  const stride = block.stride;
  for (let first = 0; first < size; first += STRETCH) {
    for (let lane = 0; lane < <i32>block.lanes; lane += 2) {
      const even = vectors + ((<usize>(min(lane, paths - 1) * size + first)) << 3);
      const odd = vectors + ((<usize>(min(lane + 1, paths - 1) * size + first)) << 3);
      let to = block.inputs + <usize>first * stride + (lane << 3);
      for (let i: usize = 0, end = (<usize>min(STRETCH, size - first)) << 3; i < end; i += 8, to += stride) {
        v128.store(to, f64x2.replace_lane(v128.load64_splat(even + i), 1, load<f64>(odd + i)));
      }
    }
  }
}

function raisePeaks(block: Block, absolute: bool): void {
  const stride = block.stride;
  const peaks = block.peak;
  const mask = i64x2.splat(absolute ? i64.MAX_VALUE : -1);
  for (let row = block.outputs, end = row + <usize>block.program.outputs.rows * stride; row < end; row += stride) {
    for (let i: usize = 0; i < stride; i += 16) {
      v128.store(peaks + i, f64x2.pmax(v128.load(peaks + i), v128.and(mask, v128.load(row + i))));
    }
  }
}

/** Runs the block from rest, and writes `watch.size` doubles for each of its first `paths` paths. */
export function runBlock(block: Block, paths: i32, watch: Watch, out: usize, dual: bool): void {
  const program = block.program;
  const pathBytes = (<usize>watch.size(block)) << 3;
  const historyBytes = (<usize>(program.steps - watch.from + 1)) << 3;
  const from = watch.from;
  block.reset();
  if (dual) store<f64>(block.row(program.forceRow - 1), 0, 8);
  block.fillRow(block.peak, f64x2.splat(from === 0 ? 0 : -Infinity));
  for (let step = 1; step <= program.steps; step++) {
    advance(block, step - 1, dual);
    if (step < from) continue;
    observe(block, dual);
    raisePeaks(block, watch.absolute);
    if (!watch.keepHistory) continue;
    for (let row = 0; row < program.outputs.rows; row++) {
      let to = out + 24 + <usize>row * historyBytes + ((step - from) << 3);
      for (
        let at = block.outputs + <usize>row * block.stride, end = at + (paths << 3);
        at < end;
        at += 8, to += pathBytes
      ) {
        store<f64>(to, load<f64>(at));
      }
    }
  }
  for (let lane: usize = 0, to = out; lane < <usize>paths; lane++, to += pathBytes) {
    const verdict = poison(block, lane);
    store<f64>(to, load<f64>(block.outputs + (lane << 3)) + verdict);
    store<f64>(to, load<f64>(block.peak + (lane << 3)) + verdict, 8);
    store<f64>(to, load<f64>(block.pace + (lane << 3)), 16);
  }
}
