// Small real runs that between them launch the portable kernels. A new model or solver part adds one here.
import type { Device } from '../../kernels/device.ts';
import type { LinearOptions } from '../../solver/linear/options.ts';
import { solveSystem, type SystemSettings } from '../../solver/linear/system/solve.ts';
import { compress, randomNumbers, randomRows, type Rows } from './gpu-algebra.ts';

/** A graph Laplacian with empty rows and rows of 40 entries and more. Without `anchor` it is singular. */
function randomLaplacian(count: number, anchor: number): Rows {
  const rows: Rows = Array.from({ length: count }, (_, i) => new Map([[i, anchor]]));
  const add = (i: number, j: number, value: number): unknown => rows[i].set(j, (rows[i].get(j) ?? 0) + value);
  randomRows(11, count, count, true).forEach((row, i) => {
    if (row.size > 20 && i % 16 > 0) return;
    for (const [j, value] of row) {
      if (j === i || j % 50 === 0 || i % 50 === 0) continue;
      for (const [from, to] of [[i, j], [j, i]]) {
        add(from, to, -Math.abs(value));
        add(from, from, Math.abs(value));
      }
    }
  });
  return rows.map((row, i) => (row.size === 1 ? row.set(i, 1) : row));
}

const system = (options: LinearOptions, anchor = 0.01, more: SystemSettings = {}) => async (device: Device): Promise<void> => {
  const rows = randomLaplacian(302, anchor);
  const x = randomNumbers(5, rows.length);
  const rhs = Float64Array.from(rows, (row) => [...row].reduce((sum, [j, a]) => sum + a * x[j], 0));
  await solveSystem(device, compress(rows, rows.length), rhs, { options, maxIterations: 3, ...more });
};

export const parallelSolves: Record<string, (device: Device) => Promise<void>> = {
  'singular AMG-CG': system({}, 0),
  'set-up on the device': system({ setup: 'device', strength: 'diagonal', smoother: 'chebyshev' }),
  'MIS(2) and Jacobi': system({ aggregation: 'mis2', prolongator: 'smoothed', smoother: 'jacobi' }),
  'multicolour and plain SELL': system({ smoother: 'multicolour', format: 'sell' }),
  'block Jacobi': system({ smoother: 'blockJacobi', blockRows: 32 }),
  'block Gauss-Seidel': system({ smoother: 'blockGaussSeidel', blockRows: 32 }),
  'block CG': system({ method: 'stationary', smoother: 'blockCg', blockRows: 32 }),
  'Ruiz': system({ preconditioner: 'ruiz' }),
  'energy minimisation in blocks': system({ prolongator: 'energy' }, 0.01, { blockSize: 2 }),
};

export const sequentialSolves: typeof parallelSolves = {
  'SOR': system({ smoother: 'sor' }),
  'incomplete Cholesky': system({ preconditioner: 'incompleteCholesky' }),
};

