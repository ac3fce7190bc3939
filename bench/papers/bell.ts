// Bell, Dalton & Olson 2012, table 5.6: CG with a V-cycle of weighted Jacobi, until the residual has fallen by 1e-12.
import type { HostDevice } from '../../kernels/device.ts';
import type { LinearOptions } from '../../solver/linear/options.ts';
import { solveSystem } from '../../solver/linear/system/solve.ts';
import { boxLaplacian, laplacian, roughSource } from '../matrices/stencils.ts';
import { printTable } from '../support/table.ts';

const BELL: LinearOptions = { strength: 'diagonal', threshold: 0, prolongator: 'smoothed', smoother: 'jacobi' };

const problems = [
  { name: '1a: 1024², 5 points', make: () => laplacian(1024, 1024), serial: 20, parallel: 51 },
  { name: '1b: 1024², 9 points', make: () => boxLaplacian(1024, 1024), serial: 16, parallel: 46 },
  { name: '2a: 101³, 7 points', make: () => laplacian(101, 101, 101), serial: 23, parallel: 27 },
  { name: '2b: 101³, 27 points', make: () => boxLaplacian(101, 101, 101), serial: 14, parallel: 24 },
];

export async function bell(device: HostDevice): Promise<void> {
  const rows = [];
  for (const { name, make, serial, parallel } of problems) {
    const matrix = make();
    const count = async (options: LinearOptions): Promise<string> => {
      const { iterations, converged } = await solveSystem(device, matrix, roughSource(matrix), { options, tolerance: 1e-12 });
      return `${iterations}${converged ? '' : ', not converged'}`;
    };
    rows.push([name, serial, await count(BELL), parallel, await count({ ...BELL, setup: 'device' })]);
  }
  printTable(['Bell, matrix', 'Serial: theirs', 'Ours', 'MIS(2): theirs', 'Ours'], rows);
}
