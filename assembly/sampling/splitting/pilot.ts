import { advance, checkCollapse, observe, paceOf } from "../../stepping/advance";
import { Block } from "../../stepping/block";
import { Program } from "../../stepping/program";
import { Reader } from "../../support/reader";
import { Rows } from "../../support/rows";
import { V } from "../../support/simd";
import { Observables, rowAt } from "./observables";

/** A row whose future is to be forecast. */
@unmanaged
class Target {
  area: i32;
  index: i32;
  /** The first step that counts toward its peak. */
  from: i32;
  absolute: bool;
  /** A path whose target passes ±this has run away. It is held there, so that it does not rule the regression. */
  bound: f64;
}

const TARGET_BYTES: usize = 24;

/**
 * Paths under a stronger load than the real one, from rest at one step to a later one. Their targets and energy are recorded
 * every `spacing` steps, and their features at the `origins`. The first feature is the constant 1; all are zero once a path has
 * run away.
 */
@unmanaged
export class Pilot {
  block: Block;
  observables: Observables;
  /** Rows: the factor on each path's noise, and whether the path is still followed, as a mask. */
  private amplitudes: usize;
  private followed: usize;
  targetCount: i32;
  private targets: usize;
  /** A row for each target: its latest value, and its peak. */
  private values: usize;
  private peaks: usize;
  private start: i32;
  end: i32;
  private spacing: i32;
  originCount: i32;
  /** In steps, rising. Like every step that is recorded, each is a whole number of spacings before the end. */
  private origins: usize;
  /** For each origin and channel, up to the next origin: the mean that is added to the noise, and a row of the noise's sums. */
  private means: usize;
  private noises: usize;
  scratch: usize;
  private features: usize;
  private history: usize;

  static read(reader: Reader, program: Program): Pilot {
    const arena = reader.arena;
    const self = changetype<Pilot>(arena.take(offsetof<Pilot>()));
    const paths = reader.whole();
    const block = Block.create(program, paths, true, arena);
    const stride = block.stride;
    self.block = block;
    block.generator.seed(reader.real(), reader.real(), reader.real());
    block.generator.fill(block.uncertain, program.variation.variables);
    for (let j = 0; j < program.variation.variables; j++) {
      Pilot.shift(block.uncertain + <usize>j * stride, V.of(reader.real()), stride);
    }
    self.amplitudes = reader.rounded(paths);
    self.followed = arena.take(stride);
    self.targetCount = reader.whole();
    self.targets = arena.take(<usize>self.targetCount * TARGET_BYTES);
    for (let j = 0; j < self.targetCount; j++) {
      const target = self.target(j);
      target.area = reader.whole();
      target.index = reader.whole();
      target.from = reader.whole();
      target.absolute = reader.whole() !== 0;
      target.bound = reader.real();
    }
    self.values = arena.take(<usize>self.targetCount * stride);
    self.peaks = arena.take(<usize>self.targetCount * stride);
    self.observables = Observables.read(reader);
    self.start = reader.whole();
    self.end = reader.whole();
    self.spacing = reader.whole();
    self.originCount = reader.whole();
    self.origins = reader.wholes(self.originCount);
    self.means = reader.reals(self.originCount * program.channelCount);
    self.noises = arena.take(<usize>(self.originCount * program.channelCount) * stride);
    self.scratch = arena.take(self.originBytes);
    self.features = arena.take(<usize>self.originCount * self.originBytes);
    if (self.originCount > 0) {
      self.history = arena.take(
        <usize>(((self.end - self.start) / self.spacing + 1) * (self.targetCount + 1)) * stride,
      );
    }
    return self;
  }

  private static shift(row: usize, by: v128, stride: usize): void {
    for (let at = row; at < row + stride; at += 16) v128.store(at, V.add(v128.load(at), by));
  }

  @inline private target(index: i32): Target {
    return changetype<Target>(this.targets + <usize>index * TARGET_BYTES);
  }

  private get originBytes(): usize {
    return <usize>(this.observables.features + 1) * this.block.stride;
  }

  /** The rows of an origin's features, and then of the root of its energy. */
  featuresAt(origin: i32): usize {
    return this.features + <usize>origin * this.originBytes;
  }

  stepOf(origin: i32): i32 {
    return load<i32>(this.origins + (origin << 2));
  }

  /** The recorded row of a target. The root of the energy comes after the last. */
  recorded(steps: i32, target: i32): usize {
    const record = (steps - this.start) / this.spacing;
    return this.history + <usize>(record * (this.targetCount + 1) + target) * this.block.stride;
  }

  /** The rows of the channels' noise, summed from an origin to the next, while a path is followed. */
  noisesAt(origin: i32): usize {
    return this.noises + <usize>(origin * this.block.program.channelCount) * this.block.stride;
  }

  /** Takes in one target's new values. One that is not a number counts as having passed the bound. */
  private follow(index: i32, steps: i32): void {
    const stride = this.block.stride;
    const target = this.target(index);
    const row = rowAt(this.block, changetype<usize>(target));
    const values = this.values + <usize>index * stride;
    const peaks = this.peaks + <usize>index * stride;
    const bound = V.of(target.bound);
    const signs = target.absolute ? V.of(-0.0) : V.of(0);
    for (let i: usize = 0; i < stride; i += 16) {
      const bounded = V.max(V.min(bound, v128.load(row + i)), V.neg(bound));
      const value = V.select(v128.load(this.followed + i), bounded, v128.load(values + i));
      v128.store(values + i, value);
      if (steps >= target.from) v128.store(peaks + i, V.max(v128.load(peaks + i), v128.andnot(value, signs)));
    }
  }

  private dropRunaways(): void {
    const stride = this.block.stride;
    for (let i: usize = 0; i < stride; i += 16) {
      let mask = v128.and(v128.load(this.followed + i), V.eq(v128.load(this.block.collapseStep + i), V.of(0)));
      for (let j = 0; j < this.targetCount; j++) {
        mask = v128.and(mask, V.lt(V.abs(v128.load(this.values + <usize>j * stride + i)), V.of(this.target(j).bound)));
      }
      v128.store(this.followed + i, mask);
    }
  }

  private record(steps: i32, out: usize): void {
    const stride = this.block.stride;
    const energy = out + this.originBytes - stride;
    this.observables.write(this.block, steps, out, stride);
    for (let row = out; row <= energy; row += stride) {
      for (let i: usize = 0; i < stride; i += 16) {
        v128.store(row + i, v128.and(v128.load(row + i), v128.load(this.followed + i)));
      }
    }
    Rows.copy(this.recorded(steps, 0), this.values, <usize>this.targetCount * stride);
    Rows.copy(this.recorded(steps, this.targetCount), energy, stride);
  }

  /** Draws a step's noise. `origin` is the last that has been passed, or −1. */
  private draw(origin: i32): void {
    const block = this.block;
    const channels = block.program.channelCount;
    const stride = block.stride;
    block.generator.fill(block.inputs, channels);
    for (let c = 0, row = block.inputs; c < channels; c++, row += stride) {
      for (let i: usize = 0; i < stride; i += 16) {
        v128.store(row + i, V.mul(v128.load(row + i), v128.load(this.amplitudes + i)));
      }
      if (origin < 0) continue;
      for (let i: usize = 0, sums = this.noisesAt(origin) + <usize>c * stride; i < stride; i += 16) {
        v128.store(sums + i, V.add(v128.load(sums + i), v128.and(v128.load(row + i), v128.load(this.followed + i))));
      }
      Pilot.shift(row, V.of(load<f64>(this.means + ((origin * channels + c) << 3))), stride);
    }
  }

  run(): void {
    const block = this.block;
    const program = block.program;
    const stride = block.stride;
    block.reset();
    Rows.fill(this.followed, i32x4.splat(-1), stride);
    Rows.fill(this.peaks, V.of(-Infinity), <usize>this.targetCount * stride);
    for (let steps = this.start + 1, origin = 0; steps <= this.end; steps++) {
      this.draw(origin - 1);
      advance(block, steps - 1);
      observe(block, steps);
      if (program.collapse.rows > 0) checkCollapse(block, steps);
      for (let j = 0; j < this.targetCount; j++) this.follow(j, steps);
      this.dropRunaways();
      if (this.originCount === 0 || (this.end - steps) % this.spacing !== 0) continue;
      const isOrigin = origin < this.originCount && steps === this.stepOf(origin);
      this.record(steps, isOrigin ? this.featuresAt(origin) : this.scratch);
      if (isOrigin) origin++;
    }
  }

  /**
   * For each channel, what one unit of its noise in one step adds to each feature, at rest. The step is that of the origin
   * in the middle, where the load is strong.
   */
  private writeImpulses(out: usize): void {
    const block = this.block;
    const program = block.program;
    const features = this.observables.features;
    const step = this.stepOf(this.originCount >> 1) - 1;
    for (let channel = 0, to = out; channel < program.channelCount; channel++) {
      for (let row = block.uncertain, j = 0; j < program.variation.variables; j++, row += block.stride) {
        Rows.set(row, 1, Rows.get(row, 0));
      }
      block.reset();
      Rows.fill(block.inputs, V.of(0), block.uncertain - block.inputs);
      Rows.set(block.inputs + <usize>channel * block.stride, 1, 1);
      advance(block, step);
      observe(block, step + 1);
      if (program.collapse.rows > 0) checkCollapse(block, step + 1);
      this.observables.write(block, step + 1, this.scratch, block.stride);
      for (let f = 0, row = this.scratch; f < features; f++, row += block.stride, to += 8) {
        store<f64>(to, Rows.get(row, 1) - Rows.get(row, 0));
      }
    }
  }

  /** For each path its pace, its uncertain variables and each target's peak; and then, if there are origins, the impulses. */
  report(): Float64Array {
    const block = this.block;
    const variables = block.program.variation.variables;
    const paths = <i32>block.lanes;
    const size = 1 + variables + this.targetCount;
    const out = new Float64Array(paths * size + block.program.channelCount * this.observables.features);
    const first = out.dataStart;
    for (let lane = 0; lane < paths; lane++) out[lane * size] = paceOf(block, lane);
    Rows.toVectors(first + 8, size << 3, block.uncertain, block.stride, variables, paths);
    Rows.toVectors(first + ((1 + variables) << 3), size << 3, this.peaks, block.stride, this.targetCount, paths);
    if (this.originCount > 0) this.writeImpulses(first + ((paths * size) << 3));
    return out;
  }
}
