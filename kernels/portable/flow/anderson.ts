// Anderson acceleration of a cycle x -> G(x), whose step is f = G(x) - x. It keeps differences only, so f32 is enough.
import { add, addScaled, dot, scale, sub, zeroLike } from '../../language.ts';
import type { Corrections, Int, Real, Values, Vec } from '../../language.ts';

export const DEPTH = 5;

/** DEPTH slots of `cells` items each. A slot is begun by one cycle's mixing, and completed by the next cycle's step. */
export interface History<T extends Real | Vec> {
  readonly cells: Int;
  /** x, where the cycle started. */
  readonly start: Values<T>;
  /** Differences between successive G, and between successive f. */
  readonly results: Corrections<T>;
  readonly steps: Corrections<T>;
}

export interface Weights { readonly w0: Real; readonly w1: Real; readonly w2: Real; readonly w3: Real; readonly w4: Real }

/** Completes the newest slot. Gives its products with all slots, the step's products with them, and the step's square. */
export function recordStep<T extends Real | Vec>(cell: Int, values: Values<T>, history: History<T>, newest: Int, unit: Real): Real[] {
  const { cells, results, steps } = history;
  const step = sub(values[cell], history.start[cell]);
  const at = newest * cells + cell;
  results[at] = add(results[at], step);
  steps[at] = add(steps[at], step);
  const f = scale(step, unit * unit);
  const d = scale(steps[at], unit * unit);
  const s0 = steps[cell];
  const s1 = steps[cells + cell];
  const s2 = steps[2 * cells + cell];
  const s3 = steps[3 * cells + cell];
  const s4 = steps[4 * cells + cell];
  return [dot(d, s0), dot(d, s1), dot(d, s2), dot(d, s3), dot(d, s4), dot(f, s0), dot(f, s1), dot(f, s2), dot(f, s3), dot(f, s4), dot(f, step)];
}

/** The squares of the step, of the move since the last cycle's result, and of the value. */
export function measureStep<T extends Real | Vec>(cell: Int, values: Values<T>, history: History<T>, newest: Int, unit: Real): Real[] {
  const value = scale(values[cell], unit);
  const step = scale(sub(values[cell], history.start[cell]), unit);
  const move = scale(history.results[newest * history.cells + cell], unit);
  return [dot(step, step), dot(move, move), dot(value, value)];
}

/** x = G - sum of weights times result differences. Begins the slot `next`, and leaves the move in `moved`. */
export function mixHistory<T extends Real | Vec>(
  cell: Int, values: Values<T>, history: History<T>, weights: Weights, next: Int, moved: Corrections<T>,
): void {
  const { cells, results } = history;
  const value = values[cell];
  let move = addScaled(zeroLike(value), results[cell], -weights.w0);
  move = addScaled(move, results[cells + cell], -weights.w1);
  move = addScaled(move, results[2 * cells + cell], -weights.w2);
  move = addScaled(move, results[3 * cells + cell], -weights.w3);
  move = addScaled(move, results[4 * cells + cell], -weights.w4);
  history.steps[next * cells + cell] = sub(history.start[cell], value);
  results[next * cells + cell] = move;
  moved[cell] = move;
  values[cell] = add(value, move);
  history.start[cell] = values[cell];
}
