// Every portable kernel that a small run launches, as WebAssembly, against its own source run as plain JavaScript.
import { expect, test } from 'vitest';
import { createCpuDevice } from '../../kernels/cpu/device.ts';
import { allMismatches, record } from './replay.ts';
import { parallelSolves, sequentialSolves } from './scenarios.ts';

const cpu = createCpuDevice({ threads: 1 });

test.each(Object.entries({ ...parallelSolves, ...sequentialSolves }))('the CPU matches the reference in %s', async (_, solve) => {
  const device = createCpuDevice({ threads: 1 });
  const launches = record(device);
  await solve(device);
  expect(launches.length).toBeGreaterThan(10);
  expect(await allMismatches(cpu, launches)).toEqual([]);
});
