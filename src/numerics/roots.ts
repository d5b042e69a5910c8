/** The x in [low, high] at which a rising function crosses zero, to full precision. */
export function bisect(f: (x: number) => number, low: number, high: number): number {
  let a = low;
  let b = high;
  for (let i = 0; i < 200; i++) {
    const middle = 0.5 * (a + b);
    if (middle === a || middle === b) break;
    if (f(middle) < 0) a = middle;
    else b = middle;
  }
  return 0.5 * (a + b);
}

/** The same, for a root whose order of magnitude is unknown; both bounds are positive. */
export function bisectLog(f: (x: number) => number, low: number, high: number): number {
  return Math.exp(bisect((t) => f(Math.exp(t)), Math.log(low), Math.log(high)));
}
