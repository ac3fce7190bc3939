import type { Trial } from './trial.ts';

export async function kovasznay(trial: Trial): Promise<void> {
  for (const [label, distortion] of [['triangles', 0], ['distorted triangles', 0.3]] as const) {
    await trial.secondOrder('velocity', label, [32, 64, 128], async (n) => {
      const set = { 'mesh.box.cells': [0.75 * n, n], 'mesh.box.distortion': distortion, 'solver.tolerance': 1e-6 };
      return (await trial.run('kovasznay', set)).summary.error!.l2;
    });
  }
}
