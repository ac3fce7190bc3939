import { expect, test } from 'vitest';
import { createCpuDevice } from '../../kernels/cpu/device.ts';

test('trimming returns freed memory to the system, and not a byte of its neighbours', async () => {
  const host = createCpuDevice({ threads: 1 });
  const [before, freed, after, last] = [1001, 10_000_001, 1001, 5_000_001].map((length) => host.allocate('ints', length));
  for (const array of [before, freed, after, last]) host.view(array).fill(7);
  host.free(freed, last);
  const resident = process.memoryUsage.rss();
  host.trim!();
  if (process.platform === 'linux') expect(resident - process.memoryUsage.rss()).toBeGreaterThan(50e6);
  for (const array of [before, after]) expect(host.view(array)).toEqual(new Int32Array(1001).fill(7));
  expect(host.view(host.allocate('ints', freed.length)).includes(7)).toBe(false);
  await host.dispose();
});
