import type { Floats, Int, Ints } from '../language.ts';

/**
 * A mod. SELL matrix as assembly sees it. Rows come in slices of 2^sliceShift, stored column by column, and the
 * diagonal stands apart. A row's off-diagonal entries keep the order in which its pattern listed them.
 */
export interface MatrixSlots {
  readonly sliceShift: Int;
  readonly sliceStart: Ints;
  readonly entries: Floats;
  readonly diagonal: Floats;
  /**
   * Diagonal plus off-diagonals, as assembly knows it exactly. A product written as
   * rowSum x[i] + sum a (x[j] - x[i]) keeps the weak couplings of thin cells, which an f32 diagonal rounds away.
   */
  readonly rowSum: Floats;
}

/** Where a row keeps its nth off-diagonal entry. */
export function slot(matrix: MatrixSlots, row: Int, nth: Int): Int {
  return matrix.sliceStart[row >> matrix.sliceShift] + (nth << matrix.sliceShift) + (row & ((1 << matrix.sliceShift) - 1));
}
