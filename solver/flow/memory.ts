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
export function checkMemory(
  { dimension, cellCount, faceCount }: Pick<Grid, 'dimension' | 'cellCount' | 'faceCount'>, place: string, ranks = 1,
): void {
  const needed = BYTES[dimension].cell * cellCount + BYTES[dimension].face * faceCount;
  if (needed <= ranks * HEAP_LIMIT) return;
  const gib = (bytes: number): string => `${(bytes / 2 ** 30).toFixed(1)} GiB`;
  throw new InputError(
    place,
    `${cellCount.toLocaleString('en')} cells need about ${gib(needed)} of memory, and one process can address ${gib(HEAP_LIMIT)}.`,
    `Use at most about ${Number((cellCount * HEAP_LIMIT / needed).toPrecision(2)).toLocaleString('en')} such cells for each process: `
      + `mpirun -np ${Math.ceil(1.05 * needed / HEAP_LIMIT)} eddyline run shares them out.`,
  );
}

/** Getting more memory ready than a run then uses would raise its peak, so only this share of the estimate is. */
const READIED_SHARE = 0.8;
/** A mesh file's size tells little, so a guess from it is modest. */
const FROM_FILE = { bytesPerByte: 15, most: 200e6 };

/** Lets the host get memory ready while this grid is built. */
export function expectGrid(host: HostDevice | undefined, { dimension, cellCount, faceCount }: Parameters<typeof checkMemory>[0]): void {
  host?.expect?.(READIED_SHARE * (BYTES[dimension].cell * cellCount + BYTES[dimension].face * faceCount));
}

/** Lets the host get memory ready while a mesh file of this size is read. */
export function expectMeshFile(host: HostDevice | undefined, fileBytes: number): void {
  host?.expect?.(Math.min(FROM_FILE.bytesPerByte * fileBytes, FROM_FILE.most));
}
