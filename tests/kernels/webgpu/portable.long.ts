// Every portable kernel that a small run launches on the GPU, as WGSL, against its own source run as plain JavaScript.
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createCpuDevice } from '../../../kernels/cpu/device.ts';
import type { Device } from '../../../kernels/device.ts';
import { hasWebGpu, openWebGpu } from '../gpu-support.ts';
import { allMismatches, record } from '../replay.ts';
import { parallelSolves } from '../scenarios.ts';

describe.runIf(await hasWebGpu())('WebGPU matches the reference', () => {
  const host = createCpuDevice({ threads: 1 });
  let gpu: Device;
  beforeAll(async () => void (gpu = await openWebGpu(host)));
  afterAll(() => gpu.dispose());

  test.each(Object.entries(parallelSolves))('in %s', async (_, solve) => {
    const device = await openWebGpu(host);
    const launches = record(device);
    await solve(device);
    expect(launches.length).toBeGreaterThan(5);
    expect(await allMismatches(gpu, launches)).toEqual([]);
    await device.dispose();
  });
});
