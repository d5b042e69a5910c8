/** A sparse vector, or one row of a sparse matrix: index to value. */
export type SparseRow = Map<number, number>;

export function sparseRow(values: ArrayLike<number>): SparseRow {
  const row: SparseRow = new Map();
  for (let i = 0; i < values.length; i++) if (values[i] !== 0) row.set(i, values[i]);
  return row;
}

export function unitRow(index: number): SparseRow {
  return new Map([[index, 1]]);
}

export function denseRow(row: SparseRow, length: number): number[] {
  return Array.from({ length }, (_, i) => row.get(i) ?? 0);
}

export function addEntry(row: SparseRow, index: number, value: number): void {
  const total = (row.get(index) ?? 0) + value;
  if (total === 0) row.delete(index);
  else row.set(index, total);
}

/** target += factor · source. Returns the target. */
export function addRow(target: SparseRow, factor: number, source: SparseRow): SparseRow {
  for (const [index, value] of source) addEntry(target, index, factor * value);
  return target;
}

/** Σ weights[i] · rows[i], leaving out weights that have no row. */
export function combineRows(weights: SparseRow, rows: readonly SparseRow[]): SparseRow {
  const total: SparseRow = new Map();
  for (const [index, weight] of weights) if (index < rows.length) addRow(total, weight, rows[index]);
  return total;
}

/** The row with every index moved; those sent to −1 are dropped. */
export function moveColumns(row: SparseRow, move: (index: number) => number): SparseRow {
  const moved: SparseRow = new Map();
  for (const [index, value] of row) if (move(index) >= 0) addEntry(moved, move(index), value);
  return moved;
}

export function transpose(rows: readonly SparseRow[], columns: number): SparseRow[] {
  const result = Array.from({ length: columns }, (): SparseRow => new Map());
  rows.forEach((row, i) => {
    for (const [j, value] of row) result[j].set(i, value);
  });
  return result;
}

/** An estimate of the largest eigenvalue's modulus, by power iteration. Columns past the last row are ignored. */
export function spectralRadius(rows: readonly SparseRow[]): number {
  const entries = rows.map((row) => [...row].filter(([j]) => j < rows.length));
  let vector = rows.map((_, i) => (i % 2 ? -1 : 1) * (1 + 0.1 * Math.sin(i)));
  let logGrowth = 0;
  for (let pass = 0; pass < 40; pass++) {
    const next = entries.map((row) => row.reduce((total, [j, value]) => total + value * vector[j], 0));
    const size = next.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
    if (size === 0 || !Number.isFinite(size)) return size === 0 ? 0 : Infinity;
    if (pass >= 30) logGrowth += Math.log(size);
    vector = next.map((value) => value / size);
  }
  return Math.exp(logGrowth / 10);
}
