// AMG across ranks. Large levels are shared, with an exchange on either side of the coarse correction. A small one is
// all messages and no work, so every rank takes a copy of it whole and runs the rest of the cycle by itself.
import { countAll, ghostNumbers, type Halo } from '../../../kernels/team.ts';
import { smoothedAggregation } from '../amg/coarsening.ts';
import { createMultigrid } from '../amg/multigrid.ts';
import type { Level, Preconditioner, Smoother } from '../interface.ts';
import { arraysOf, releaseAll } from '../release.ts';
import { createTunedSmoother } from '../smoothing.ts';
import { freeSparse, sparseToSell, uploadSparse, type CsrMatrix } from '../sparse.ts';

/** A level is copied whole from this many rows down. */
const copiedRows = (ranks: number): number => 2000 + 50 * ranks;

/** Gauss-Seidel within a rank, and Jacobi between ranks. */
function sharedSmoother(level: Level): Smoother {
  const { before, after, release } = createTunedSmoother(level);
  return {
    before(b, x, fromZero) {
      before(b, x, fromZero);
      level.halo!.exchange(x);
    },
    after(b, x) {
      level.halo!.exchange(x);
      after(b, x);
    },
    release,
  };
}

/** The rows of all ranks, numbered rank after rank. */
function gatherMatrix(
  { device: { host }, matrix: { pattern, slots } }: Level, halo: Halo, first: number, total: number,
): CsrMatrix {
  const { rows, sliceShift } = pattern;
  const ghosts = ghostNumbers(halo, (row) => first + row);
  const [sliceStart, codes] = [host.view(pattern.sliceStart), host.view(pattern.codes)];
  const [entries, rowSum] = [host.view(slots.entries), host.view(slots.rowSum)];
  const lengths = new Int32Array(rows);
  const index: number[] = [], value: number[] = [];
  for (let row = 0; row < rows; row++) {
    const diagonal = index.push(first + row) - 1;
    value.push(rowSum[row]);
    const slice = row >> sliceShift, height = 1 << sliceShift;
    for (let at = sliceStart[slice] + row % height; at < sliceStart[slice + 1]; at += height) {
      if (codes[at] === row || entries[at] === 0) continue;
      index.push(codes[at] < rows ? first + codes[at] : ghosts[codes[at] - rows]);
      value.push(entries[at]);
      value[diagonal] -= entries[at];
    }
    lengths[row] = index.length - diagonal;
  }
  const { team } = halo;
  const start = new Int32Array(total + 1);
  team.gather(lengths).forEach((length, row) => (start[row + 1] = start[row] + length));
  return {
    rows: total, columns: total, start, index: team.gather(Int32Array.from(index)), value: team.gather(Float64Array.from(value)),
  };
}

async function copyWhole(level: Level): Promise<Preconditioner | undefined> {
  const { device: { host }, matrix: { pattern: { rows } } } = level;
  const halo = level.halo!;
  const { team } = halo;
  const { counts, first, total } = countAll(team, rows);
  if (total > copiedRows(team.size)) return undefined;
  const sparse = uploadSparse(host, gatherMatrix(level, halo, first, total));
  const matrix = sparseToSell(host, sparse);
  const floating = level.floating && team.gather(level.floating.slice(0, rows));
  const cycle = await createMultigrid(
    { device: host, matrix, floating, sparse, dominant: level.dominant },
    { coarsening: smoothedAggregation, smoother: createTunedSmoother, visits: 1 },
  );
  freeSparse(host, sparse);
  const [b, x] = [host.allocate('floats', total), host.allocate('floats', total)];
  const [wholeB, ownX] = [host.view(b), host.view(x).subarray(first, first + rows)];
  return {
    apply(r, z) {
      team.gatherInto(wholeB, host.view(r).subarray(0, rows), counts);
      cycle.apply(b, x);
      host.view(z).set(ownX);
    },
    release: () => releaseAll([cycle, matrix, arraysOf(host, b, x)]),
  };
}

export const createSharedMultigrid = (finest: Level): Promise<Preconditioner> =>
  createMultigrid(finest, { coarsening: smoothedAggregation, smoother: sharedSmoother, visits: 1, bottom: copyWhole });
