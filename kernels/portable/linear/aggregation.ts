// Smoothed aggregation (Vaněk, Mandel & Brezina 1996). `strength` has one number for each entry: zero unless it is strong.
import { abs, max, sqrt, type Floats, type Int, type Ints, type Real, type Reals } from '../../language.ts';
import { accumulateTerm, endOfBand, flushRow, type BandOutput, type RowAccumulator } from './products.ts';
import type { SparseRows } from './sell.ts';

/** A row that still needs an aggregate. */
export const UNAGGREGATED = -1;
/** A row that smoothing alone solves. */
export const LEFT_OUT = -2;
/** A row is left out if its couplings add up to less than this share of its diagonal. */
const NEGLIGIBLE_COUPLING = 0.2;

/** Scales couplings by the largest of the row, which unlike the diagonal does not grow with the stencil. */
export function scaleByLargestCoupling(row: Int, matrix: SparseRows, scale: Floats, aggregate: Ints): void {
  const end = matrix.start[row + 1];
  let largest: Real = 0;
  let total: Real = 0;
  let diagonal: Real = 0;
  for (let k = matrix.start[row]; k < end; k++) {
    const value = matrix.value[k];
    largest = max(largest, -value);
    total += abs(value);
    if (matrix.index[k] === row) diagonal = abs(value);
  }
  scale[row] = largest > 0 ? 1 / sqrt(largest) : 0;
  aggregate[row] = total - diagonal > NEGLIGIBLE_COUPLING * diagonal ? UNAGGREGATED : LEFT_OUT;
}

/** Only negative couplings can be strong: a positive one does not tie its two ends to one value. */
export function markNegativeCouplings(row: Int, matrix: SparseRows, scale: Floats, threshold: Real, strength: Floats): void {
  const end = matrix.start[row + 1];
  const own = scale[row];
  for (let k = matrix.start[row]; k < end; k++) {
    const size = -matrix.value[k] * own * scale[matrix.index[k]];
    strength[k] = size >= threshold ? size : 0;
  }
}

/** Step 1, which is sequential: every strong neighbourhood that is still whole becomes an aggregate. */
export function seedAggregates(_: Int, rows: Int, matrix: SparseRows, strength: Floats, aggregate: Ints, count: Ints): void {
  let made = 0;
  for (let row = 0; row < rows; row++) {
    if (aggregate[row] !== UNAGGREGATED) continue;
    const end = matrix.start[row + 1];
    let neighbours = 0;
    for (let k = matrix.start[row]; k < end; k++) {
      if (strength[k] === 0) continue;
      if (aggregate[matrix.index[k]] >= 0) {
        neighbours = 0;
        break;
      }
      neighbours++;
    }
    if (neighbours === 0) continue;
    aggregate[row] = made;
    for (let k = matrix.start[row]; k < end; k++) {
      if (strength[k] !== 0 && aggregate[matrix.index[k]] === UNAGGREGATED) aggregate[matrix.index[k]] = made;
    }
    made++;
  }
  count[0] = made;
}

/** Step 2: a row joins the aggregate of its strongest neighbour, or if it has none and `anyCoupling` is set, of its largest. */
export function enlargeAggregates(row: Int, matrix: SparseRows, strength: Floats, anyCoupling: boolean, seeded: Ints, aggregate: Ints): void {
  let chosen = seeded[row];
  if (chosen === UNAGGREGATED) {
    const end = matrix.start[row + 1];
    let strongest: Real = 0;
    let largest: Real = 0;
    for (let k = matrix.start[row]; k < end; k++) {
      const other = seeded[matrix.index[k]];
      if (other < 0) continue;
      // Couplings within rounding of each other are a tie, which goes to the first: the same in any units.
      if (strength[k] > 1.0001 * strongest) {
        strongest = strength[k];
        chosen = other;
      } else if (anyCoupling && strongest === 0 && -matrix.value[k] > 1.0001 * largest) {
        largest = -matrix.value[k];
        chosen = other;
      }
    }
  }
  aggregate[row] = chosen;
}

/** Step 3, which is sequential: what is left of each strong neighbourhood becomes an aggregate. */
export function aggregateRemnants(_: Int, rows: Int, matrix: SparseRows, strength: Floats, aggregate: Ints, count: Ints): void {
  let made = count[0];
  for (let row = 0; row < rows; row++) {
    if (aggregate[row] !== UNAGGREGATED) continue;
    aggregate[row] = made;
    for (let k = matrix.start[row]; k < matrix.start[row + 1]; k++) {
      if (strength[k] !== 0 && aggregate[matrix.index[k]] === UNAGGREGATED) aggregate[matrix.index[k]] = made;
    }
    made++;
  }
  count[0] = made;
}

/** Rows of (I - weight D^-1 A) T, where T is constant on each aggregate and A has its weak couplings moved to its diagonal. */
export function smoothProlongatorBand(
  band: Int, matrix: SparseRows, strength: Floats, aggregate: Ints, weight: Real, table: RowAccumulator, out: BandOutput,
): void {
  const base = band * table.width;
  const endRow = endOfBand(band, out.rowsPerBand, out.rows);
  let at = out.room[band];
  for (let row = band * out.rowsPerBand; row < endRow; row++) {
    const end = matrix.start[row + 1];
    const own = aggregate[row];
    let diagonal: Real = 0;
    let strong: Real = 0;
    for (let k = matrix.start[row]; k < end; k++) {
      if (strength[k] === 0) diagonal += matrix.value[k];
      else strong -= matrix.value[k];
    }
    // Where the row sum is negative, the strong couplings stand in for the diagonal, and the weights still add up to one.
    const pivot = max(diagonal, strong);
    const factor = strong > 0 ? weight / pivot : 0;
    let listEnd = base;
    if (own >= 0) listEnd = accumulateTerm(table, row, base + own, own, 1 - factor * pivot, listEnd);
    for (let k = matrix.start[row]; k < end; k++) {
      const other = aggregate[matrix.index[k]];
      if (strength[k] !== 0 && other >= 0) listEnd = accumulateTerm(table, row, base + other, other, -factor * matrix.value[k], listEnd);
    }
    at = flushRow(table, band, row, listEnd, out, at);
  }
}

/** Makes the sum of a row in a floating region exactly zero again, so that rounding cannot pass for a coupling to ground. */
export function balanceFloatingRow(row: Int, matrix: SparseRows, floating: Ints): void {
  if (floating[row] >= 0) {
    let sum: Real = 0;
    let diagonalAt = 0;
    for (let k = matrix.start[row]; k < matrix.start[row + 1]; k++) {
      if (matrix.index[k] === row) diagonalAt = k;
      else sum += matrix.value[k];
    }
    matrix.value[diagonalAt] = -sum;
  }
}

/**
 * Inverts a small symmetric matrix in place, by Gauss-Jordan. An unknown whose pivot is not above its `floor` is held at
 * zero. Each pivot is left in `floor`.
 */
export function invertDense(_: Int, size: Int, dense: Reals, floor: Reals): void {
  for (let k = 0; k < size; k++) {
    const pivot = dense[k * size + k];
    const inverse = pivot > floor[k] ? 1 / pivot : 0;
    floor[k] = pivot;
    dense[k * size + k] = 1;
    for (let j = 0; j < size; j++) dense[k * size + j] *= inverse;
    for (let i = 0; i < size; i++) {
      const factor = dense[i * size + k];
      if (i === k || factor === 0) continue;
      dense[i * size + k] = 0;
      for (let j = 0; j < size; j++) dense[i * size + j] -= factor * dense[k * size + j];
    }
  }
}

export function multiplyDense(row: Int, size: Int, dense: Reals, x: Floats, y: Floats): void {
  let sum: Real = 0;
  for (let j = 0; j < size; j++) sum += dense[row * size + j] * x[j];
  y[row] = sum;
}
