import type { Algebra, Unknowns, Vector } from '../algebra.ts';
import { itemWidth } from '../device.ts';
import type { SellMatrix } from '../sell.ts';
import type { Launcher } from './launcher.ts';
import * as shaders from './shaders.ts';
import { groupShift } from './wgsl.ts';

const widthOf = (array: Unknowns): number => itemWidth(array.kind, array.dimension);

export function createWebGpuAlgebra(launcher: Launcher): Algebra {
  function product({ pattern, slots }: SellMatrix, b: Vector | undefined, x: Vector, y: Vector): void {
    launcher.run(shaders.product, pattern.rows,
      launcher.pack(pattern.sliceStart, pattern.codes, slots.entries, slots.rowSum, x, b ?? x, y, b !== undefined));
  }

  return {
    sliceShift: groupShift,
    signedColumns: true,
    multiply: (matrix, x, y) => product(matrix, undefined, x, y),
    residual: product,

    transfer({ pattern, entries }, x, y, add) {
      launcher.run(shaders.transfer, pattern.rows, launcher.pack(pattern.sliceStart, pattern.codes, entries, x, y, add));
    },

    // A synchronous step cannot work in place, so the way back from `scratch` is a second step rather than a copy.
    smooth({ pattern, slots }, b, x, scratch, { fromZero }) {
      const program = shaders.blockJacobi[widthOf(x)];
      const matrix = [pattern.sliceStart, pattern.codes, slots.entries, slots.rowSum, slots.diagonal];
      const step = (old: Unknowns, fresh: Unknowns, oldIsZero: boolean): void =>
        launcher.run(program, pattern.rows, launcher.pack(...matrix, b, old, fresh, x, oldIsZero, fromZero));
      step(x, scratch, fromZero);
      step(scratch, x, false);
    },

    dot(x, y, into) {
      launcher.reduce(shaders.dot, { how: 'sum', results: 1, into }, x.length * widthOf(x), launcher.pack(x, y));
    },

    combine(out, a, x, b, y) {
      launcher.run(shaders.combine, out.length * widthOf(out), launcher.pack(out, a, x, b, y));
    },
  };
}
