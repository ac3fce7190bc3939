// The flow's pressure solver: conjugate gradients on a matrix that assembly rewrites in place.
import type { Device, DeviceArray } from '../../kernels/device.ts';
import { KRYLOV_ALPHA } from '../../kernels/portable/linear/krylov.ts';
import type { SellMatrix } from '../../kernels/sell.ts';
import { smoothedAggregation } from './amg/coarsening.ts';
import { createMultigrid } from './amg/multigrid.ts';
import { ConjugateGradients } from './cg.ts';
import { createCentring } from './floating.ts';
import type { LevelSize, Preconditioner, PreconditionerFactory, SymmetricSolver } from './interface.ts';
import { releaseAll } from './release.ts';
import { createTunedSmoother } from './smoothing.ts';
import { freeSparse, sellToSparse } from './sparse.ts';

export interface CgSolver extends SymmetricSolver {
  /** Item 0 is the number of iterations that the last solve took. */
  readonly iterations: DeviceArray<'ints'>;
  /** The multigrid hierarchy of the last set-up, finest first. */
  readonly levels: readonly LevelSize[];
}

export interface CgSettings {
  /** For each row, the index of its singular closed region, or -1. There, b's mean is ignored and x's mean is zero. */
  readonly floating?: Int32Array;
  /** Smoothed-aggregation multigrid, unless another is given. */
  readonly preconditioner?: PreconditionerFactory;
}

export const defaultPreconditioner: PreconditionerFactory = (level) =>
  createMultigrid(level, { coarsening: smoothedAggregation(level.device.host), smoother: createTunedSmoother, visits: 1 });

export function createAmgCg(device: Device, matrix: SellMatrix, settings: CgSettings = {}): CgSolver {
  const { preconditioner: build = defaultPreconditioner } = settings;
  const cg = new ConjugateGradients(device, matrix);
  const { space } = cg;
  const centring = createCentring(device, settings.floating, matrix.pattern.rows);
  const floating = centring && settings.floating;
  let preconditioner: Preconditioner | undefined;

  return {
    iterations: space.state.iterations,
    get levels() {
      return preconditioner?.levels ?? [];
    },

    async setUp() {
      preconditioner?.release();
      preconditioner = undefined;
      const sparse = await sellToSparse(device, matrix);
      preconditioner = await build({ device, matrix, sparse, floating, live: true });
      freeSparse(device.host, sparse);
    },

    solve(b, x, { reduction, maxIterations }) {
      const ready = preconditioner;
      if (!ready) throw new Error('setUp must end before the first solve.');
      centring?.centre(b);
      device.clear(x);
      space.begin(b, reduction);
      device.repeat(maxIterations, space.state.stop, (pass) => {
        cg.step(ready, b, pass === 0);
        space.add(x, KRYLOV_ALPHA, cg.direction);
        space.endIteration(b);
      });
      centring?.centre(x);
    },

    release: () => releaseAll([preconditioner, centring, cg]),
  };
}
