// Small dense matrices as plain lists of rows. Inner loops call these thousands of times on a few states each,
// where ml-matrix would spend most of its time checking arguments.

export type Dense = number[][];
export type ReadonlyDense = readonly (readonly number[])[];

export function vectorOf(length: number, entry: (i: number) => number): number[] {
  const vector: number[] = [];
  for (let i = 0; i < length; i++) vector.push(entry(i));
  return vector;
}

export function denseOf(rows: number, columns: number, entry: (i: number, j: number) => number): Dense {
  const matrix: Dense = [];
  for (let i = 0; i < rows; i++) matrix.push(vectorOf(columns, (j) => entry(i, j)));
  return matrix;
}

export function identity(size: number): Dense {
  return denseOf(size, size, (i, j) => (i === j ? 1 : 0));
}

export function transposed(a: ReadonlyDense): Dense {
  return denseOf(a[0].length, a.length, (i, j) => a[j][i]);
}

export function trace(a: ReadonlyDense): number {
  return a.reduce((total, row, i) => total + row[i], 0);
}

/** a · b over the length of `a`. */
export function inner(a: readonly number[], b: readonly number[]): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** A x. */
export function apply(a: ReadonlyDense, x: readonly number[]): number[] {
  return a.map((row) => inner(row, x));
}

/** p a + q b. */
export function blend(p: number, a: ReadonlyDense, q: number, b: ReadonlyDense): Dense {
  return a.map((row, i) => row.map((value, j) => p * value + q * b[i][j]));
}

/** A B. Zeros of A cost nothing. */
export function product(a: ReadonlyDense, b: ReadonlyDense): Dense {
  return a.map((left) => {
    const row: number[] = [];
    for (let j = 0; j < b[0].length; j++) row.push(left[0] * b[0][j]);
    for (let k = 1; k < left.length; k++) {
      const factor = left[k];
      const right = b[k];
      if (factor !== 0) for (let j = 0; j < row.length; j++) row[j] += factor * right[j];
    }
    return row;
  });
}

/** A S Aᵀ for a symmetric S. The result is symmetric to the last bit. */
export function congruence(a: ReadonlyDense, s: ReadonlyDense): Dense {
  const left = product(a, s);
  const result = left.map((row, i) => vectorOf(a.length, (j) => (j <= i ? inner(row, a[j]) : 0)));
  for (let i = 0; i < a.length; i++) for (let j = 0; j < i; j++) result[j][i] = result[i][j];
  return result;
}

/** A⁻¹ and ln |det A|, by Gauss–Jordan elimination. The logarithm is not finite if A is singular. */
export function invert(a: ReadonlyDense): { inverse: Dense; logDeterminant: number } {
  const size = a.length;
  const rows = a.map((row) => row.slice());
  const swaps: number[] = [];
  let logDeterminant = 0;
  for (let k = 0; k < size; k++) {
    let best = k;
    for (let i = k + 1; i < size; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[best][k])) best = i;
    const pivotRow = rows[best];
    rows[best] = rows[k];
    rows[k] = pivotRow;
    swaps.push(best);
    const pivot = pivotRow[k];
    logDeterminant += Math.log(Math.abs(pivot));
    pivotRow[k] = 1;
    for (let j = 0; j < size; j++) pivotRow[j] /= pivot;
    for (let i = 0; i < size; i++) {
      const row = rows[i];
      const factor = row[k];
      if (i === k || factor === 0) continue;
      row[k] = 0;
      for (let j = 0; j < size; j++) row[j] -= factor * pivotRow[j];
    }
  }
  for (let k = size - 1; k >= 0; k--) {
    if (swaps[k] !== k) for (const row of rows) [row[k], row[swaps[k]]] = [row[swaps[k]], row[k]];
  }
  return { inverse: rows, logDeterminant };
}

/** The lower triangular L with L Lᵀ = A. A squared pivot below `floor` is raised to it. */
export function cholesky(a: ReadonlyDense, floor: number): Dense {
  const lower = a.map((row) => row.slice().fill(0));
  for (let i = 0; i < a.length; i++) {
    const row = lower[i];
    for (let j = 0; j <= i; j++) {
      const other = lower[j];
      let rest = a[i][j];
      for (let k = 0; k < j; k++) rest -= row[k] * other[k];
      row[j] = j < i ? rest / other[j] : Math.sqrt(Math.max(rest, floor));
    }
  }
  return lower;
}

/** The x with A x = b, for a positive semidefinite A. Squared pivots are kept above `floor`. */
export function solvePositive(a: ReadonlyDense, b: readonly number[], floor: number): number[] {
  const lower = cholesky(a, floor);
  const x = b.slice();
  for (let i = 0; i < x.length; i++) {
    for (let k = 0; k < i; k++) x[i] -= lower[i][k] * x[k];
    x[i] /= lower[i][i];
  }
  for (let i = x.length - 1; i >= 0; i--) {
    for (let k = i + 1; k < x.length; k++) x[i] -= lower[k][i] * x[k];
    x[i] /= lower[i][i];
  }
  return x;
}
