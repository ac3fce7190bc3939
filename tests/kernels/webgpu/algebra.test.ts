import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createCpuDevice } from '../../../kernels/cpu/device.ts';
import { itemWidth, type Device } from '../../../kernels/device.ts';
import { groupShift } from '../../../kernels/webgpu/wgsl.ts';
import { randomNumbers, randomRows, shapes, testAlgebra, toMatrix, type Rows } from '../gpu-algebra.ts';
import { distance, hasWebGpu, openWebGpu } from '../gpu-support.ts';

/** The step that docs/gpu.md describes, in plain loops. Ghosts keep their values. */
function blockJacobiStep(rows: Rows, b: number[], x: number[]): number[] {
  const parts = rows.map((row, i) => {
    const others = [...row].filter(([j]) => j !== i);
    const block = others.filter(([j]) => j < rows.length && j >> groupShift === i >> groupShift);
    const [all, inside] = [others, block].map((entries) => entries.reduce((sum, [, a]) => sum + Math.abs(a), 0));
    const diagonal = Math.max(row.get(i)!, (row.get(i)! + all) / 2) + 0.2 * (all - inside);
    const residual = [...row].reduce((left, [j, a]) => left - a * x[j], b[i]);
    return { block, diagonal, residual, divisor: row.get(i)! > 0 ? Math.max(diagonal, 0.6 * (diagonal + inside)) : Infinity };
  });
  let change = rows.map(() => 0);
  for (let sweep = 0; sweep < 4; sweep++) {
    const old = change;
    change = parts.map(({ block, diagonal, residual, divisor }, i) =>
      old[i] + block.reduce((left, [j, a]) => left - a * old[j], residual - diagonal * old[i]) / divisor);
  }
  return x.map((value, i) => value + (change[i] ?? 0));
}

describe.runIf(await hasWebGpu())('the WebGPU algebra', () => {
  let device: Device;
  beforeAll(async () => void (device = await openWebGpu(createCpuDevice({ threads: 1 }))));
  afterAll(() => device.dispose());

  testAlgebra(() => device);

  describe.each([['floats', undefined], ['floatVecs', 2], ['floatVecs', 3]] as const)('block Jacobi on %s %s', (kind, dimension) => {
    test.each(shapes)('matches plain loops: $rows rows, $ghosts ghosts', async ({ rows: count, ghosts }) => {
      const width = itemWidth(kind, dimension ?? 0);
      const rows = randomRows(count, count, count + ghosts, true);
      rows[5]?.set(5, 0);
      const matrix = toMatrix(device, rows, count + ghosts);
      const numbers = [1, 2, 3].map((seed) => randomNumbers(seed, width * (count + ghosts)));
      const component = (values: ArrayLike<number>, c: number): number[] => Array.from(values).filter((_, i) => i % width === c);
      for (const fromZero of [false, true]) {
        const [b, x, scratch] = numbers.map((values) => device.upload(kind, values, dimension));
        device.algebra.smooth(matrix, b, x, scratch, { direction: 'forward', fromZero });
        const result = await device.read(x);
        for (let c = 0; c < width; c++) {
          const [source, start] = [component(numbers[0], c), component(numbers[1], c)];
          const expected = blockJacobiStep(rows, source, blockJacobiStep(rows, source, fromZero ? start.map(() => 0) : start));
          expect(distance(component(result, c), [...expected.slice(0, count), ...start.slice(count)])).toBeLessThan(5e-6);
        }
      }
    });
  });
});
