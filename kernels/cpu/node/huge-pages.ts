// Asks Linux for 2 MiB pages, which are quicker both to touch for the first time and to address. Many systems give them
// only on request, and Node cannot ask without the optional package koffi. Where anything is missing, nothing happens.
import { readFileSync } from 'node:fs';
import type { LibraryHandle } from 'koffi';
import { loadKoffi } from '../../node/koffi.ts';

const MADV_HUGEPAGE = 14;
const MALLOPT = { trimThreshold: -1, mmapThreshold: -3, mostMaps: -4 };
/** What glibc starts with, and the threshold that it would grow to by itself. */
const USUAL = { mostMaps: 65536, mmapThreshold: 32 << 20 };
const ARENA_BYTES = 256 << 20;
const HUGE_PAGE_BYTES = 2 << 20;

let wantsArena = false;

/** Lets ordinary arrays have huge pages too. That retunes malloc, which a library must not do to its host program. */
export function ownProcessMemory(): void {
  wantsArena = true;
}

/** Leaves a free, untouched stretch in malloc's heap, from which the next large arrays are then cut. */
function prepareArena(libc: LibraryHandle): void {
  const mallopt = libc.func('int mallopt(int, int)');
  mallopt(MALLOPT.trimThreshold, 2 * ARENA_BYTES);
  mallopt(MALLOPT.mmapThreshold, USUAL.mmapThreshold);
  mallopt(MALLOPT.mostMaps, 0);
  const start = Number(libc.func('uintptr_t malloc(size_t)')(ARENA_BYTES));
  mallopt(MALLOPT.mostMaps, USUAL.mostMaps);
  if (start === 0) return;
  const aligned = Math.ceil(start / HUGE_PAGE_BYTES) * HUGE_PAGE_BYTES;
  libc.func('int madvise(uintptr_t, size_t, int)')(aligned, ARENA_BYTES - HUGE_PAGE_BYTES, MADV_HUGEPAGE);
  libc.func('void free(uintptr_t)')(start);
}

export function adviseHugePages(memory: WebAssembly.Memory, bytes: number): void {
  try {
    if (!readFileSync('/sys/kernel/mm/transparent_hugepage/enabled', 'latin1').includes('[madvise]')) return;
    const libc = loadKoffi().load('libc.so.6');
    libc.func('int madvise(void *, size_t, int)')(new Uint8Array(memory.buffer, 0, 1), bytes, MADV_HUGEPAGE);
    if (wantsArena) prepareArena(libc);
    wantsArena = false;
  } catch {
    // Small pages work too.
  }
}
