/**
 * The columns of an L with L Lᵀ equal to a positive semidefinite matrix whose diagonal is near 1.
 * Cholesky with pivoting stops at the matrix's rank, where the plain method would divide by zero.
 */
export function semidefiniteFactor(matrix: readonly (readonly number[])[]): number[][] {
  const remaining = matrix.map((row, i) => row[i]);
  const columns: number[][] = [];
  while (columns.length < matrix.length) {
    const pivot = remaining.indexOf(Math.max(...remaining));
    if (remaining[pivot] < 1e-12) break;
    const root = Math.sqrt(remaining[pivot]);
    const column = matrix.map(
      (row, i) => columns.reduce((rest, done) => rest - done[i] * done[pivot], row[pivot]) / root,
    );
    column.forEach((value, i) => {
      remaining[i] -= value * value;
    });
    columns.push(column);
  }
  return columns;
}
