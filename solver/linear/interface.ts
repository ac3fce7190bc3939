import type { Device, DeviceArray } from '../../kernels/device.ts';
import type { SellMatrix } from '../../kernels/sell.ts';
import type { SparseMatrix } from './sparse.ts';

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

/** An approximate inverse. For CG it must be symmetric, positive, and the same at every call. */
export interface Preconditioner {
  /** Queues z = M^-1 r. */
  apply(r: DeviceArray<'floats'>, z: DeviceArray<'floats'>): void;
  /** Finest first; absent without multigrid. */
  readonly levels?: readonly LevelSize[];
  /** Whether set-up came upon proof that the matrix is not positive definite. */
  readonly indefinite?: boolean;
  release(): void;
}

export interface LevelSize { readonly rows: number; readonly entries: number }

/** Improves x in place. `after` is the adjoint of `before`, so that a cycle which uses both is symmetric. */
export interface Smoother {
  before(b: DeviceArray<'floats'>, x: DeviceArray<'floats'>, fromZero: boolean): void;
  after(b: DeviceArray<'floats'>, x: DeviceArray<'floats'>): void;
  release(): void;
}

/** A symmetric matrix as set-up sees it: on the host, in f64. */
export interface Operator {
  readonly sparse: SparseMatrix;
  /** For each row, the index of its floating region (one whose constant the matrix maps to zero), or -1. */
  readonly floating?: Int32Array;
  readonly modes?: Modes;
}

/** Vectors of little energy, such as rigid motions, that coarse levels should be able to represent. */
export interface Modes {
  /** A node is this many consecutive rows, which are coarsened together. */
  readonly blockSize: number;
  readonly count: number;
  /** Row by row. */
  readonly values: Float64Array;
}

/** An operator with its copy on the device. Its host parts last only until set-up ends. */
export interface Level extends Operator {
  readonly device: Device;
  readonly matrix: SellMatrix;
  /** Whether assembly goes on rewriting `matrix`, which is then diagonally dominant. */
  readonly live: boolean;
}

export type PreconditionerFactory = (level: Level) => Preconditioner | Promise<Preconditioner>;
export type SmootherFactory = (level: Level) => Smoother | Promise<Smoother>;
