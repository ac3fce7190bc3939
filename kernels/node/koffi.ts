import { createRequire } from 'node:module';
import type * as Koffi from 'koffi';
import { packagePath } from './assets.ts';

/** The optional package through which C libraries are called. Importing it would take several times as long. */
export const loadKoffi = (): typeof Koffi => createRequire(packagePath('package.json'))('koffi') as typeof Koffi;
