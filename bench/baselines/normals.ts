/** Normal numbers in plain JavaScript: xoshiro128+, whose 32-bit arithmetic is fast there, and the polar method. */
export class PolarNormals {
  private readonly state: Int32Array;

  constructor(seed: number) {
    this.state = Int32Array.of(seed ^ 0x9e3779b9, 0x243f6a88, 0xb7e15162, 0x6a09e667);
    this.fill(new Float64Array(32));
  }

  /** Fills an array of even length. */
  fill(out: Float64Array): void {
    let [a, b, c, d] = this.state;
    for (let i = 0; i < out.length; ) {
      const x = ((a + d) | 0) * 2 ** -31;
      let t = b << 9;
      c ^= a;
      d ^= b;
      b ^= c;
      a ^= d;
      c ^= t;
      d = (d << 11) | (d >>> 21);
      const y = ((a + d) | 0) * 2 ** -31;
      t = b << 9;
      c ^= a;
      d ^= b;
      b ^= c;
      a ^= d;
      c ^= t;
      d = (d << 11) | (d >>> 21);
      const square = x * x + y * y;
      if (square >= 1 || square === 0) continue;
      const factor = Math.sqrt((-2 * Math.log(square)) / square);
      out[i++] = x * factor;
      out[i++] = y * factor;
    }
    this.state.set([a, b, c, d]);
  }
}
