import { readFileSync } from 'node:fs';
import { SystemError } from '../errors.ts';
import { packagePath } from './assets.ts';

/** A file that the build wrote: the compiled kernels or their manifest. */
export function readBuilt(name: string): Buffer {
  try {
    return readFileSync(packagePath('dist', name));
  } catch (error) {
    throw new SystemError(`Cannot read the compiled kernels (${(error as Error).message}).`, 'Run `npm run build`.');
  }
}
