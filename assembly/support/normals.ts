// Standard normal numbers: xoshiro256++ (Blackman and Vigna) through a ziggurat (Marsaglia and Tsang).
// Every path has a generator of its own, so its numbers do not depend on how paths are grouped or shared out.

const LAYERS: i32 = 1024;
/** Where the ziggurat's tail begins, for 1024 layers of equal area. */
const TAIL_START: f64 = 4.038849846109504;
/** The area of one layer under exp(−x²/2). */
const LAYER_AREA: f64 = 0.001226324646353088;
/** EDGE[i] is the half-width of layer i, from the base up to EDGE[LAYERS] = 0. */
const EDGE: usize = memory.data((LAYERS + 1) * 8, 16);
/** exp(−EDGE[i]²/2). */
const HEIGHT: usize = memory.data((LAYERS + 1) * 8, 16);

function buildTables(): void {
  let edge = TAIL_START;
  let height = Math.exp(-0.5 * edge * edge);
  store<f64>(EDGE, LAYER_AREA / height);
  for (let i: usize = 1; i < <usize>LAYERS; i++) {
    store<f64>(EDGE + (i << 3), edge);
    store<f64>(HEIGHT + (i << 3), height);
    height += LAYER_AREA / edge;
    edge = Math.sqrt(-2 * Math.log(height));
  }
  store<f64>(HEIGHT + LAYERS * 8, 1);
}
buildTables();

/** SplitMix64's finalizer. */
function mix(word: u64): u64 {
  let z = word;
  z = (z ^ (z >> 30)) * (((<u64>0xbf58476d) << 32) | 0x1ce4e5b9);
  z = (z ^ (z >> 27)) * (((<u64>0x94d049bb) << 32) | 0x133111eb);
  return z ^ (z >> 31);
}

const GOLDEN: u64 = ((<u64>0x9e3779b9) << 32) | 0x7f4a7c15;

export const GENERATOR_BYTES: usize = 48;

@unmanaged
export class Generator {
  a: u64;
  b: u64;
  c: u64;
  d: u64;
  /** A SplitMix64 counter for the rare draws that miss the ziggurat's core, so that the main state stays in registers. */
  spare: u64;

  /** Starts the sequence of one path. The three numbers are whole and below 2⁵³. */
  seed(seed: f64, stream: f64, path: f64): void {
    this.spare = mix(mix(mix(<u64>seed + GOLDEN) + <u64>stream + GOLDEN) + <u64>path + GOLDEN);
    this.a = this.spareWord();
    this.b = this.spareWord();
    this.c = this.spareWord();
    this.d = this.spareWord();
  }

  /** Writes `count` normal numbers, `stride` bytes apart. */
  fill(out: usize, stride: usize, count: i32): void {
    let at = out;
    const end = out + stride * <usize>count;
    while (at < end) {
      let a = this.a;
      let b = this.b;
      let c = this.c;
      let d = this.d;
      let layer: usize = 0;
      let x: f64 = 0;
      // No call is made inside this loop: one would push the state out of the registers.
      do {
        const word = rotl<u64>(a + d, 23) + a;
        const t = b << 17;
        c ^= a;
        d ^= b;
        b ^= c;
        a ^= d;
        c ^= t;
        d = rotl<u64>(d, 45);
        layer = (<usize>word & (LAYERS - 1)) << 3;
        x = Generator.signed(word) * load<f64>(layer, EDGE);
        if (abs(x) >= load<f64>(layer, EDGE + 8)) break;
        store<f64>(at, x);
        at += stride;
      } while (at < end);
      this.a = a;
      this.b = b;
      this.c = c;
      this.d = d;
      if (at < end) {
        store<f64>(at, this.outsideCore(layer, x));
        at += stride;
      }
    }
  }

  /** The top 52 bits as a number in [−1, 1). */
  @inline static signed(word: u64): f64 {
    return reinterpret<f64>((word >> 12) | ((<u64>1) << 62)) - 3;
  }

  private spareWord(): u64 {
    this.spare += GOLDEN;
    return mix(this.spare);
  }

  /** In (0, 1). */
  private uniform(): f64 {
    return (<f64>(this.spareWord() >> 12) + 0.5) / 4503599627370496.0;
  }

  private outsideCore(firstLayer: usize, firstX: f64): f64 {
    let layer = firstLayer;
    let x = firstX;
    while (abs(x) >= load<f64>(layer, EDGE + 8)) {
      if (layer === 0) return copysign(this.tail(), x);
      const low = load<f64>(layer, HEIGHT);
      if (low + this.uniform() * (load<f64>(layer, HEIGHT + 8) - low) < Math.exp(-0.5 * x * x)) break;
      const word = this.spareWord();
      layer = (<usize>word & (LAYERS - 1)) << 3;
      x = Generator.signed(word) * load<f64>(layer, EDGE);
    }
    return x;
  }

  private tail(): f64 {
    let excess: f64;
    do excess = -Math.log(this.uniform()) / TAIL_START;
    while (-2 * Math.log(this.uniform()) < excess * excess);
    return TAIL_START + excess;
  }
}
