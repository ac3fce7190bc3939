// Between a level of the nonlinear multigrid and the next coarser one.
import { add, addScaled, along, scale, sub, toReal, zeroLike } from '../../language.ts';
import type { Corrections, FloatVecs, Int, Ints, Real, Reals, Values, Vec } from '../../language.ts';
import type { Groups } from './coarsening.ts';
import type { CellField } from './field.ts';

export function averageChildren<T extends Real | Vec>(group: Int, children: Groups, volume: Reals, fine: Values<T>, coarse: Values<T>): void {
  let sum = zeroLike(coarse[group]);
  let total: Real = 0;
  for (let k = children.start[group]; k < children.start[group + 1]; k++) {
    sum = addScaled(sum, fine[children.items[k]], volume[children.items[k]]);
    total += volume[children.items[k]];
  }
  coarse[group] = scale(sum, 1 / total);
}

export function sumChildren<T extends Real | Vec>(group: Int, children: Groups, fine: Corrections<T>, coarse: Corrections<T>): void {
  let sum = zeroLike(coarse[group]);
  for (let k = children.start[group]; k < children.start[group + 1]; k++) sum = add(sum, fine[children.items[k]]);
  coarse[group] = sum;
}

export function sumFluxes(face: Int, parts: Groups, fine: Reals, coarse: Reals): void {
  let sum: Real = 0;
  for (let k = parts.start[face]; k < parts.start[face + 1]; k++) sum += toReal(1 - 2 * (parts.items[k] & 1)) * fine[parts.items[k] >> 1];
  coarse[face] = sum;
}

/** Turns the values that a coarse level started from into what it has changed. */
export function changeSince<T extends Real | Vec>(cell: Int, values: Values<T>, start: Values<T>): void {
  start[cell] = sub(values[cell], start[cell]);
}

/** Adds a share of a coarse field, with its gradient, and leaves what was added in `added`. */
export function prolong<T extends Real | Vec>(
  cell: Int, parent: Ints, offset: FloatVecs, coarse: CellField<T>, share: Real, fine: Values<T>, added: Corrections<T>,
): void {
  const change = scale(add(coarse.values[parent[cell]], along<T>(coarse.gradient[parent[cell]], offset[cell])), share);
  added[cell] = change;
  fine[cell] = add(fine[cell], change);
}
