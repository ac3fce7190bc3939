// Sparse products for the CPU's set-up. Rows are cut into bands, and each band has its own scratch space.
import { toReal, type Int, type Ints, type Real, type Reals } from '../../language.ts';
import type { SparseRows } from './sell.ts';

/** Sums one sparse row at a time, in a dense table. Each band owns `width` items of every array. */
export interface RowAccumulator {
  readonly width: Int;
  /** One more than the row that last touched a place. */
  readonly stamp: Ints;
  readonly sum: Reals;
  /** The columns that this row has touched. */
  readonly list: Ints;
}

/** Band b writes its rows one after another, from `room[b]` up to `room[b + 1]`, and always records their lengths. */
export interface BandOutput {
  readonly rows: Int;
  readonly rowsPerBand: Int;
  readonly room: Ints;
  readonly lengths: Ints;
  readonly index: Ints;
  readonly value: Reals;
}

export function endOfBand(band: Int, rowsPerBand: Int, rows: Int): Int {
  return (band + 1) * rowsPerBand < rows ? (band + 1) * rowsPerBand : rows;
}

/** Adds a term at `place` and returns the new end of the list. It has no branch, since none could be predicted. */
export function accumulateTerm(table: RowAccumulator, row: Int, place: Int, column: Int, term: Real, listEnd: Int): Int {
  const minusOneIfNew = (table.stamp[place] - row - 1) >> 31;
  table.stamp[place] = row + 1;
  table.sum[place] += term;
  table.list[listEnd] = column;
  return listEnd - minusOneIfNew;
}

/** Moves the finished row to the output, if there is room, and returns where the next row starts. */
export function flushRow(table: RowAccumulator, band: Int, row: Int, listEnd: Int, out: BandOutput, at: Int): Int {
  const base = band * table.width;
  const fits = at + listEnd - base <= out.room[band + 1];
  for (let k = base; k < listEnd; k++) {
    const column = table.list[k];
    if (fits) {
      out.index[at + k - base] = column;
      out.value[at + k - base] = table.sum[base + column];
    }
    table.sum[base + column] = 0;
  }
  out.lengths[row] = listEnd - base;
  return at + listEnd - base;
}

function accumulateScaledRow(table: RowAccumulator, base: Int, row: Int, source: SparseRows, from: Int, factor: Real, listEnd: Int): Int {
  const end = source.start[from + 1];
  let next = listEnd;
  for (let k = source.start[from]; k < end; k++) {
    const column = source.index[k];
    next = accumulateTerm(table, row, base + column, column, factor * source.value[k], next);
  }
  return next;
}

export function multiplyBand(band: Int, left: SparseRows, right: SparseRows, table: RowAccumulator, out: BandOutput): void {
  const base = band * table.width;
  const endRow = endOfBand(band, out.rowsPerBand, out.rows);
  let at = out.room[band];
  for (let row = band * out.rowsPerBand; row < endRow; row++) {
    const end = left.start[row + 1];
    let listEnd = base;
    for (let k = left.start[row]; k < end; k++) {
      if (left.value[k] !== 0) listEnd = accumulateScaledRow(table, base, row, right, left.index[k], left.value[k], listEnd);
    }
    at = flushRow(table, band, row, listEnd, out, at);
  }
}

/**
 * Rows of (R A) P, with R A never stored. The width of `fine` is a power of two above the span of any row of R A,
 * so columns can wrap around in it, and it stays in the cache.
 */
export function galerkinBand(
  band: Int, restrictor: SparseRows, matrix: SparseRows, prolongator: SparseRows,
  fine: RowAccumulator, table: RowAccumulator, out: BandOutput,
): void {
  const fineBase = band * fine.width;
  const wrap = fine.width - 1;
  const base = band * table.width;
  const endRow = endOfBand(band, out.rowsPerBand, out.rows);
  let at = out.room[band];
  for (let row = band * out.rowsPerBand; row < endRow; row++) {
    const end = restrictor.start[row + 1];
    let fineEnd = fineBase;
    for (let k = restrictor.start[row]; k < end; k++) {
      const weight = restrictor.value[k];
      const last = matrix.start[restrictor.index[k] + 1];
      for (let m = matrix.start[restrictor.index[k]]; m < last; m++) {
        const column = matrix.index[m];
        fineEnd = accumulateTerm(fine, row, fineBase + (column & wrap), column, weight * matrix.value[m], fineEnd);
      }
    }
    let listEnd = accumulateTerm(table, row, base + row, row, 0, base);
    for (let k = fineBase; k < fineEnd; k++) {
      const column = fine.list[k];
      const factor = fine.sum[fineBase + (column & wrap)];
      fine.sum[fineBase + (column & wrap)] = 0;
      listEnd = accumulateScaledRow(table, base, row, prolongator, column, factor, listEnd);
    }
    at = flushRow(table, band, row, listEnd, out, at);
  }
}

/** Closes the gaps between the bands. */
export function packBand(band: Int, bands: BandOutput, out: SparseRows): void {
  const first = out.start[band * bands.rowsPerBand];
  const end = out.start[endOfBand(band, bands.rowsPerBand, bands.rows)];
  const shift = bands.room[band] - first;
  for (let k = first; k < end; k++) {
    out.index[k] = bands.index[k + shift];
    out.value[k] = bands.value[k + shift];
  }
}

/** How far a row's columns lie from its diagonal. */
export function rowReach(row: Int, matrix: SparseRows): Real {
  const end = matrix.start[row + 1];
  let reach = 0;
  for (let k = matrix.start[row]; k < end; k++) {
    const offset = matrix.index[k] - row;
    // A bitwise or bounds the largest of them within a factor of two, and needs no branch.
    reach |= (offset ^ (offset >> 31)) - (offset >> 31);
  }
  return toReal(reach);
}

/** From the first to the last column of a sorted row. */
export function rowSpan(row: Int, matrix: SparseRows): Real {
  const end = matrix.start[row + 1];
  return end > matrix.start[row] ? toReal(matrix.index[end - 1] - matrix.index[matrix.start[row]]) : 0;
}

/** A counting sort by column: `cursors` holds a count, and then a position, for each band and column. */
export interface Transposition {
  readonly rows: Int;
  readonly columns: Int;
  readonly bands: Int;
  readonly rowsPerBand: Int;
  readonly cursors: Ints;
}

export function countBandColumns(band: Int, source: SparseRows, sort: Transposition): void {
  const end = source.start[endOfBand(band, sort.rowsPerBand, sort.rows)];
  const base = band * sort.columns;
  for (let k = source.start[band * sort.rowsPerBand]; k < end; k++) sort.cursors[base + source.index[k]] += 1;
}

export function totalBandColumns(column: Int, sort: Transposition, lengths: Ints): void {
  let total = 0;
  for (let band = 0; band < sort.bands; band++) {
    const count = sort.cursors[band * sort.columns + column];
    sort.cursors[band * sort.columns + column] = total;
    total += count;
  }
  lengths[column] = total;
}

export function transposeBand(band: Int, source: SparseRows, sort: Transposition, out: SparseRows): void {
  const endRow = endOfBand(band, sort.rowsPerBand, sort.rows);
  const base = band * sort.columns;
  for (let row = band * sort.rowsPerBand; row < endRow; row++) {
    const end = source.start[row + 1];
    for (let k = source.start[row]; k < end; k++) {
      const column = source.index[k];
      const at = out.start[column] + sort.cursors[base + column];
      sort.cursors[base + column] += 1;
      out.index[at] = row;
      out.value[at] = source.value[k];
    }
  }
}
