import { Matrix } from "ml-matrix";

/** The matrix exponential, by scaling, a Taylor series and squaring. (`Matrix.exp` is elementwise.) */
export function expm(matrix: Matrix): Matrix {
  const size = Math.max(...Matrix.abs(matrix).sum("row"));
  const squarings = Math.min(1000, Math.max(0, Math.ceil(Math.log2(size)) + 2));
  const small = Matrix.mul(matrix, 2 ** -squarings);
  // The identity is left out until the end, so that squaring does not round away what is small beside it.
  let term = small;
  let excess = small.clone();
  for (let k = 2; k <= 13; k++) {
    term = term.mmul(small).div(k);
    excess.add(term);
  }
  for (let i = 0; i < squarings; i++) excess = excess.mmul(excess).add(excess).add(excess);
  return excess.add(Matrix.eye(matrix.rows));
}
