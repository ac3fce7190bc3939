// Copies of a matrix that follow it as assembly rewrites it: in plain SELL, or with its rows in another order.
import type { Floats, Int, Ints } from '../../language.ts';
import type { MatrixSlots } from '../matrix.ts';
import { columnAt, endOfSlots, firstSlot, type SellColumns } from './sell.ts';

/** Each slice grows by a column of slots, for the diagonal. */
export function widenSlice(slice: Int, pattern: SellColumns, sliceStart: Ints): void {
  sliceStart[slice] = pattern.sliceStart[slice] + (slice << pattern.sliceShift);
}

export function copyToPlainSell(row: Int, pattern: SellColumns, matrix: MatrixSlots, plain: SellColumns, entries: Floats): void {
  const end = endOfSlots(pattern, row);
  const bias = plain.signed ? 1 : 0;
  let to = firstSlot(plain, row);
  plain.codes[to] = row + bias;
  entries[to] = matrix.diagonal[row];
  for (let at = firstSlot(pattern, row); at < end; at += 1 << pattern.sliceShift) {
    to += 1 << pattern.sliceShift;
    plain.codes[to] = columnAt(pattern, row, at) + bias;
    entries[to] = matrix.entries[at];
  }
}

/** @param source For each entry of the copy's compressed rows, its slot in the original. */
export function copyReorderedRow(row: Int, order: Ints, start: Ints, source: Ints, matrix: MatrixSlots, copy: MatrixSlots): void {
  let to = copy.sliceStart[row >> copy.sliceShift] + (row & ((1 << copy.sliceShift) - 1));
  for (let k = start[row]; k < start[row + 1]; k++) {
    copy.entries[to] = matrix.entries[source[k]];
    to += 1 << copy.sliceShift;
  }
  copy.diagonal[row] = matrix.diagonal[order[row]];
  copy.rowSum[row] = matrix.rowSum[order[row]];
}

export function gatherFloats(row: Int, map: Ints, from: Floats, out: Floats): void {
  out[row] = from[map[row]];
}
