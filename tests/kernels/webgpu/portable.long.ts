// Every portable kernel that a small run launches on the GPU, as WGSL, against its own source run as plain JavaScript.
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createCpuDevice } from '../../../kernels/cpu/device.ts';
import type { Device } from '../../../kernels/device.ts';
import { manifest } from '../../../kernels/signatures.ts';
import { findAdapter } from '../../../kernels/webgpu/node/adapter.ts';
import { portableProgram } from '../../../kernels/webgpu/portable.ts';
import { prelude } from '../../../kernels/webgpu/wgsl.ts';
import { hasWebGpu, openWebGpu } from '../gpu-support.ts';
import { expectFaithful } from '../replay.ts';
import { parallelSolves, runs } from '../scenarios.ts';

describe.runIf(await hasWebGpu())('WebGPU', () => {
  let gpu: Device;
  beforeAll(async () => void (gpu = await openWebGpu(createCpuDevice({ threads: 1 }))));
  afterAll(() => gpu.dispose());

  test.each(Object.entries(parallelSolves))('matches the reference in %s', (_, solve) => expectFaithful(gpu, () => solve(gpu)));
  test.each(runs)('matches the reference in %s', (_, run) => expectFaithful(gpu, () => run('webgpu')));

  test('accepts the WGSL of every kernel, launched here or not', async () => {
    const bare = await (await findAdapter()).handle.requestDevice();
    for (const signature of Object.values(manifest().portable)) {
      for (const dimension of [2, 3] as const) {
        const { name, source } = portableProgram(signature, dimension, signature.results > 0 ? 'sum' : 'run');
        bare.pushErrorScope('validation');
        bare.createShaderModule({ code: prelude(2, 28) + source });
        expect((await bare.popErrorScope())?.message, name).toBeUndefined();
      }
    }
    bare.destroy();
  });
});
