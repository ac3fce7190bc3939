import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type * as Koffi from 'koffi';
import { packagePath } from '../../node/assets.ts';

const MADV_HUGEPAGE = 14;

/**
 * Asks Linux for 2 MiB pages, which are quicker both to touch for the first time and to address. Many systems give them
 * only on request, and Node cannot ask without the optional package koffi. Where anything is missing, nothing happens.
 */
export function adviseHugePages(memory: WebAssembly.Memory, bytes: number): void {
  try {
    if (!readFileSync('/sys/kernel/mm/transparent_hugepage/enabled', 'latin1').includes('[madvise]')) return;
    const koffi = createRequire(packagePath('package.json'))('koffi') as typeof Koffi;
    koffi.load('libc.so.6').func('int madvise(void *, size_t, int)')(new Uint8Array(memory.buffer, 0, 1), bytes, MADV_HUGEPAGE);
  } catch {
    // Small pages work too.
  }
}
