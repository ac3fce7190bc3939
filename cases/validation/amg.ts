// The pressure solver's iteration count must not grow with the mesh.
import { CONDITIONS, manufactured, MESHES, unitBox } from './poisson.ts';
import type { Trial } from './trial.ts';

const MOST_ITERATIONS = 30;
const CELL_COUNTS = [1e4, 1e5, 1e6];

export async function amg(trial: Trial): Promise<void> {
  const stretched = [2, 3].map((dimension) => ({
    label: `${dimension}D cells stretched 1000:1`, dimension, box: { size: [1, 1e-3, 1].slice(0, dimension) }, cellsPerBlock: 1,
  }));
  for (const { label, dimension, box, cellsPerBlock } of [...MESHES, ...stretched]) {
    for (const cells of CELL_COUNTS) {
      const mesh = unitBox(dimension, Math.ceil((cells / cellsPerBlock) ** (1 / dimension) - 1e-9), box);
      const iterations: number[] = [];
      for (const conditions of CONDITIONS) {
        const { summary } = await trial.run({ mesh, ...manufactured(dimension, conditions), solver: { tolerance: 1e-8 } });
        iterations.push(summary.iterations);
      }
      trial.atMost(`${label}, ${cells.toExponential()} cells: iterations`, Math.max(...iterations), MOST_ITERATIONS);
    }
  }
}
