import type { HostDevice } from '../../kernels/device.ts';
import { InputError } from '../../kernels/errors.ts';
import { HEAP_LIMIT } from '../../kernels/host-heap.ts';
import type { Grid, GridAllocator } from '../../mesh/grid.ts';

/** Builds a grid in the host's heap, where kernels read it without a copy. */
export const gridAllocator = (host: HostDevice): GridAllocator => ({
  reals: (length) => host.view(host.allocate('reals', length)),
  ints: (length) => host.view(host.allocate('ints', length)),
});

/** The heap that a steady laminar run needs, with its coarse levels: measured, and rounded up. */
const BYTES = { 2: { cell: 620, face: 160 }, 3: { cell: 720, face: 170 } };

/** Refuses a mesh that cannot fit, before anything is built for it. */
export function checkMemory({ dimension, cellCount, faceCount }: Pick<Grid, 'dimension' | 'cellCount' | 'faceCount'>, place: string): void {
  const needed = BYTES[dimension].cell * cellCount + BYTES[dimension].face * faceCount;
  if (needed <= HEAP_LIMIT) return;
  const gib = (bytes: number): string => `${(bytes / 2 ** 30).toFixed(1)} GiB`;
  throw new InputError(
    place,
    `${cellCount.toLocaleString('en')} cells need about ${gib(needed)} of memory, and one process can address ${gib(HEAP_LIMIT)}.`,
    `Use at most about ${Number((cellCount * HEAP_LIMIT / needed).toPrecision(2)).toLocaleString('en')} such cells.`,
  );
}
