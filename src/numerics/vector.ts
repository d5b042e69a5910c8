/** a · b over the length of `a`. Four partial sums keep the additions from waiting on one another. */
export function dot(a: Float64Array, b: Float64Array): number {
  const n = a.length;
  let s0 = 0;
  let s1 = 0;
  let s2 = 0;
  let s3 = 0;
  let i = 0;
  for (; i + 3 < n; i += 4) {
    s0 += a[i] * b[i];
    s1 += a[i + 1] * b[i + 1];
    s2 += a[i + 2] * b[i + 2];
    s3 += a[i + 3] * b[i + 3];
  }
  for (; i < n; i++) s0 += a[i] * b[i];
  return s0 + s1 + s2 + s3;
}

export function norm(a: Float64Array): number {
  return Math.sqrt(dot(a, a));
}

/** y += factor · x, in place, over the length of `x`. Returns y. */
export function addScaled(y: Float64Array, factor: number, x: Float64Array): Float64Array {
  for (let i = 0; i < x.length; i++) y[i] += factor * x[i];
  return y;
}

/** A new array holding factor · x. */
export function scaled(factor: number, x: Float64Array): Float64Array {
  return addScaled(new Float64Array(x.length), factor, x);
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

/** The largest absolute value, or NaN if there is one. */
export function peakOf(values: ArrayLike<number>): number {
  let peak = 0;
  for (let i = 0; i < values.length; i++) peak = Math.max(peak, Math.abs(values[i]));
  return peak;
}

/** [f(0), …, f(count − 1)]. */
export function tabulate<T>(count: number, f: (index: number) => T): T[] {
  const values: T[] = [];
  for (let index = 0; index + 1 <= count; index++) values.push(f(index));
  return values;
}

/** At most `most` items, from the first to the last. */
export function evenlySpread<T>(items: readonly T[], most: number): T[] {
  const count = Math.min(items.length, most);
  return tabulate(count, (i) => items[Math.round((i * (items.length - 1)) / (count - 1 || 1))]);
}

/** Linear interpolation in a table with rising `xs`; `outside` beyond its ends. */
export function interpolate(xs: ArrayLike<number>, ys: ArrayLike<number>, x: number, outside: number = 0): number {
  let low = 0;
  let high = xs.length - 1;
  if (!(x >= xs[low] && x <= xs[high])) return outside;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (xs[middle] <= x) low = middle;
    else high = middle;
  }
  return high === low ? ys[low] : ys[low] + ((ys[high] - ys[low]) * (x - xs[low])) / (xs[high] - xs[low]);
}

/** The upper median. */
export function median(values: readonly number[]): number {
  return Float64Array.from(values).sort()[values.length >> 1];
}

export function concatenate(parts: readonly ArrayLike<number>[]): Float64Array {
  const out = new Float64Array(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    out.set(part, at);
    at += part.length;
  }
  return out;
}

/** Every `stride`-th value times `factor`, as a plain list. `Array.from` takes several times as long. */
export function listOf(values: Float64Array, factor: number = 1, stride: number = 1): number[] {
  const list = new Array<number>(Math.ceil(values.length / stride));
  for (let i = 0; i < list.length; i++) list[i] = factor * values[i * stride];
  return list;
}
