import type { DeviceArray } from './device.ts';

/** The processes that share a run. Every one of them makes the same calls in the same order. */
export interface Team {
  readonly rank: number;
  readonly size: number;
  /** Replaces each number by its sum or maximum over all processes. */
  combine(how: 'sum' | 'max', values: Float64Array): void;
}

/** How a process's part of a grid meets the others'. A grid that is whole has none. */
export interface Halo {
  readonly team: Team;
  /** Fills the ghost items of arrays over cells from their owners. */
  exchange(...arrays: DeviceArray[]): void;
}

/** Sums or maxima over all parts of a grid. */
export function overAll(halo: Halo | undefined, how: 'sum' | 'max', ...values: number[]): number[] {
  if (!halo) return values;
  const numbers = Float64Array.from(values);
  halo.team.combine(how, numbers);
  return [...numbers];
}
