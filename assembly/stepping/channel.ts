import { Reader } from "../support/reader";
import { V } from "../support/simd";

const MAX_FILTER_ORDER: usize = 4;
/** Scratch for interpolation weights, and for a filter's state and noise. */
const WEIGHTS: usize = memory.data(6 * 8, 16);

export const CHANNEL_BYTES: usize = 64;

/**
 * One scalar load, as a linear function of a stretch of the input vector. Each step, it is evaluated at the
 * 2 · substeps + 1 nodes where the Runge–Kutta stages fall.
 *
 * A filter channel takes one number a step, and holds it constant while it drives a linear filter, whose response is
 * exact. A series channel takes evenly spaced samples and interpolates them.
 */
@unmanaged
export class Channel {
  /** For a series, the samples per step. */
  ratio: f64;
  /** For a series, the samples that each interpolation uses (2 or 6). Zero for a filter. */
  stencil: usize;
  /** Where its numbers start in the input vector. */
  offset: usize;
  /** The filter's order (0, 2 or 4), and the row of its first state. */
  order: usize;
  filterRow: usize;
  /** Rows of order + 1 weights on the filter's state and the noise: one for each node, then one for each next state. */
  weights: usize;
  /** Three polynomial coefficients a step, in the fraction of the step; or null. */
  envelope: usize;
  nodes: usize;

  @inline static at(channels: usize, index: i32): Channel {
    return changetype<Channel>(channels + <usize>index * CHANNEL_BYTES);
  }

  read(reader: Reader, steps: i32, substeps: i32, filterRow: i32): void {
    this.nodes = 2 * substeps + 1;
    this.filterRow = filterRow;
    this.offset = reader.whole();
    this.stencil = reader.whole();
    this.ratio = reader.real();
    this.order = reader.whole();
    if (this.stencil === 0) this.weights = reader.reals(<i32>((this.nodes + this.order) * (this.order + 1)));
    if (reader.whole()) this.envelope = reader.reals(3 * steps);
  }

  /** White noise under no envelope is its own input row at every node. */
  @inline get isPlain(): bool {
    return (this.stencil | this.order | this.envelope) === 0;
  }

  @inline fraction(node: usize): f64 {
    return <f64>(<i32>node) / <f64>(<i32>this.nodes - 1);
  }

  @inline envelopeAt(step: i32, node: usize): f64 {
    let value: f64 = 1;
    if (this.envelope) {
      const at = this.envelope + <usize>step * 24;
      const fraction = this.fraction(node);
      value = load<f64>(at) + fraction * (load<f64>(at, 8) + fraction * load<f64>(at, 16));
    }
    return value;
  }

  /** Writes the node rows of one step to `out`, and advances the filter. */
  evaluate(step: i32, inputs: usize, filters: usize, out: usize, stride: usize): void {
    if (this.stencil) {
      this.interpolate(step, inputs, out, stride);
      return;
    }
    const noise = inputs + (this.offset + <usize>step) * stride;
    const state = filters + this.filterRow * stride;
    if (this.order === 0) this.filter(0, step, noise, state, out, stride);
    else if (this.order === 2) this.filter(2, step, noise, state, out, stride);
    else this.filter(4, step, noise, state, out, stride);
  }

  @inline static weigh(order: usize, at: usize, a: v128, b: v128, c: v128, d: v128, noise: v128): v128 {
    let total = f64x2.mul(v128.load64_splat(at + (order << 3)), noise);
    if (order >= 2) {
      total = V.madd(v128.load64_splat(at), a, total);
      total = V.madd(v128.load64_splat(at, 8), b, total);
    }
    if (order === MAX_FILTER_ORDER) {
      total = V.madd(v128.load64_splat(at, 16), c, total);
      total = V.madd(v128.load64_splat(at, 24), d, total);
    }
    return total;
  }

  @inline private filter(order: usize, step: i32, noise: usize, state: usize, out: usize, stride: usize): void {
    const rowBytes = (order + 1) << 3;
    const nodes = this.nodes;
    const first = this.weights;
    for (let i: usize = 0; i < stride; i += 16) {
      const u = v128.load(noise + i);
      const a = order >= 2 ? v128.load(state + i) : u;
      const b = order >= 2 ? v128.load(state + stride + i) : u;
      const c = order === 4 ? v128.load(state + 2 * stride + i) : u;
      const d = order === 4 ? v128.load(state + 3 * stride + i) : u;
      let weights = first;
      for (let node: usize = 0, at = out + i; node < nodes; node++, at += stride, weights += rowBytes) {
        v128.store(at, Channel.weigh(order, weights, a, b, c, d, u));
      }
      for (let row: usize = 0, at = state + i; row < order; row++, at += stride, weights += rowBytes) {
        v128.store(at, Channel.weigh(order, weights, a, b, c, d, u));
      }
    }
    if (this.envelope) {
      for (let node: usize = 0, at = out; node < nodes; node++) {
        const factor = f64x2.splat(this.envelopeAt(step, node));
        for (const end = at + stride; at < end; at += 16) v128.store(at, f64x2.mul(factor, v128.load(at)));
      }
    }
  }

  /** Leaves one node's Lagrange weights, times the envelope, in WEIGHTS. Returns the first sample they apply to. */
  private locate(step: i32, node: usize): usize {
    const position = (<f64>step + this.fraction(node)) * this.ratio;
    const first = floor(position);
    const t = position - first;
    const q = this.envelopeAt(step, node);
    if (this.stencil === 2) {
      store<f64>(WEIGHTS, q * (1 - t));
      store<f64>(WEIGHTS, q * t, 8);
    } else {
      // The samples lie at −2 … 3.
      const left = (t + 2) * (t + 1);
      const middle = t * (t - 1) * q;
      const right = (t - 2) * (t - 3);
      const outer = left * right * q;
      store<f64>(WEIGHTS, (t + 1) * middle * right * (-1.0 / 120));
      store<f64>(WEIGHTS, (t + 2) * middle * right * (1.0 / 24), 8);
      store<f64>(WEIGHTS, (t - 1) * outer * (-1.0 / 12), 16);
      store<f64>(WEIGHTS, t * outer * (1.0 / 12), 24);
      store<f64>(WEIGHTS, (t - 3) * middle * left * (-1.0 / 24), 32);
      store<f64>(WEIGHTS, (t - 2) * middle * left * (1.0 / 120), 40);
    }
    return this.offset + <usize>(<i32>first);
  }

  private interpolate(step: i32, inputs: usize, out: usize, stride: usize): void {
    for (let node: usize = 0, at = out; node < this.nodes; node++) {
      let sample = inputs + this.locate(step, node) * stride;
      const wide = this.stencil === 6;
      for (const end = at + stride; at < end; at += 16, sample += 16) {
        let total = f64x2.mul(v128.load64_splat(WEIGHTS), v128.load(sample));
        total = V.madd(v128.load64_splat(WEIGHTS, 8), v128.load(sample + stride), total);
        if (wide) {
          total = V.madd(v128.load64_splat(WEIGHTS, 16), v128.load(sample + 2 * stride), total);
          total = V.madd(v128.load64_splat(WEIGHTS, 24), v128.load(sample + 3 * stride), total);
          total = V.madd(v128.load64_splat(WEIGHTS, 32), v128.load(sample + 4 * stride), total);
          total = V.madd(v128.load64_splat(WEIGHTS, 40), v128.load(sample + 5 * stride), total);
        }
        v128.store(at, total);
      }
    }
  }

  /** The transpose of `evaluate`: adds one step's node sensitivities to the gradient, and clears them. */
  pullBack(step: i32, nodeBars: usize, filterBars: usize, gradient: usize): void {
    if (this.isPlain) {
      let total: f64 = 0;
      for (let at = nodeBars, end = at + (this.nodes << 3); at < end; at += 8) {
        total += load<f64>(at);
        store<f64>(at, 0);
      }
      store<f64>(gradient + ((this.offset + <usize>step) << 3), total);
    } else if (this.stencil) {
      for (let node: usize = 0; node < this.nodes; node++) {
        const sample = gradient + (this.locate(step, node) << 3);
        Channel.spread(load<f64>(nodeBars + (node << 3)), WEIGHTS, sample, this.stencil);
        store<f64>(nodeBars + (node << 3), 0);
      }
    } else {
      const size = this.order + 1;
      const stateBars = filterBars + (this.filterRow << 3);
      let weights = this.weights;
      for (let i: usize = 0; i < size; i++) store<f64>(WEIGHTS + (i << 3), 0);
      for (let node: usize = 0; node < this.nodes; node++, weights += size << 3) {
        Channel.spread(load<f64>(nodeBars + (node << 3)) * this.envelopeAt(step, node), weights, WEIGHTS, size);
        store<f64>(nodeBars + (node << 3), 0);
      }
      for (let i: usize = 0; i < this.order; i++, weights += size << 3) {
        Channel.spread(load<f64>(stateBars + (i << 3)), weights, WEIGHTS, size);
      }
      for (let i: usize = 0; i < this.order; i++) store<f64>(stateBars + (i << 3), load<f64>(WEIGHTS + (i << 3)));
      store<f64>(gradient + ((this.offset + <usize>step) << 3), load<f64>(WEIGHTS + (this.order << 3)));
    }
  }

  /** target += factor · weights. */
  @inline static spread(factor: f64, weights: usize, target: usize, count: usize): void {
    for (let i: usize = 0; i < count << 3; i += 8) {
      store<f64>(target + i, load<f64>(target + i) + factor * load<f64>(weights + i));
    }
  }
}
