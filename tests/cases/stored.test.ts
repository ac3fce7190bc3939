// What a release has stored must open in every later one.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { packagePath } from '../../kernels/node/assets.ts';
import { relativeDifference, solved } from '../flows/support.ts';
import { scratch } from './support.ts';

test('a checkpoint of format 1 continues to the answer of an unbroken run', async () => {
  const stored = (name: string) => packagePath('tests', 'cases', 'stored', name);
  const out = scratch({ 'checkpoint.bin': readFileSync(stored('format-1.bin')) });
  let steps = 0;
  const resumed = await solved(stored('format-1.yaml'), { 'time.end': 0.3 }, { out, restart: true, onProgress: () => void steps++ });
  const unbroken = await solved(stored('format-1.yaml'), { 'time.end': 0.3 });
  expect(steps).toBe(2);
  for (const name of ['U', 'p', 'T', 'k', 'omega', 'UMean', 'TMean']) {
    expect(relativeDifference(resumed.fields[name], unbroken.fields[name]), name).toBeLessThan(1e-6);
  }
});
