import { createRequire } from 'node:module';
import { SystemError } from '../../errors.ts';
import type { GpuJsLibrary } from '../runner.ts';

export function loadGpuJs(): GpuJsLibrary {
  try {
    return createRequire(import.meta.url)('gpu.js') as GpuJsLibrary;
  } catch (error) {
    const cause = (error as Error).message.split('\n')[0];
    throw new SystemError(
      `--backend gpujs needs the optional package gpu.js, which did not load (${cause}).`,
      'Run `npm install gpu.js` where Eddyline is installed.',
    );
  }
}
