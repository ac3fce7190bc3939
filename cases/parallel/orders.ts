// What rank 0 tells the others. Between two orders they wait, so only rank 0 needs to know when to write or to stop.
import type { Dimension } from '../../kernels/device.ts';
import type { Frame } from '../../mesh/frame.ts';
import type { Grid } from '../../mesh/grid.ts';
import type { Fields, SolverState } from '../../solver/problem.ts';
import type { Assignments } from '../boundaries.ts';
import type { CaseSettings } from '../file/schema.ts';

/** A case that rank 0 has checked. The other ranks read no file of it. */
export interface Job {
  readonly kind: 'solve';
  readonly settings: CaseSettings;
  readonly assignments: Assignments;
  readonly frame: Frame;
  readonly meshDimension: Dimension;
  readonly threads: number;
  /** The callbacks of RunControl in which rank 0 may ask for the solver's state. */
  readonly pauses: readonly string[];
}

export type Order =
  | Job
  | { readonly kind: 'fields' | 'state' | 'quit' }
  | { readonly kind: 'resume'; readonly aborted: boolean };

/** One rank's share of a run. Every rank calls each method together, and what it returns counts on rank 0 only. */
export interface Share {
  readonly grid: Grid;
  readonly start: SolverState | undefined;
  fields(own: Fields): Fields;
  state(own: SolverState): SolverState;
  /** Cells of all ranks, as rank 0's domain numbers them. */
  cells(own: readonly number[]): number[];
}
