import type { DeviceArray } from '../../kernels/device.ts';

/** When a solve for a correction ends. */
export interface Effort {
  /** The factor by which the residual's norm should fall. */
  readonly reduction: number;
  readonly maxIterations: number;
}

/** Solves a symmetric system whose coefficients assembly rewrites in place between solves. */
export interface SymmetricSolver {
  /** Builds the preconditioner anew from the matrix as it is now. The only call that moves a matrix to the host. */
  setUp(): Promise<void>;
  /** Queues a solve from x = 0 with the present coefficients. It allocates and reads back nothing, and spoils `b`. */
  solve(b: DeviceArray<'floats'>, x: DeviceArray<'floats'>, effort: Effort): void;
  /** Frees its arrays. */
  release(): void;
}
