// Measurements on sampled curves.
import type { Point } from './trial.ts';

export function zip(xs: ArrayLike<number>, ys: ArrayLike<number>): Point[] {
  return Array.from(xs, (x, i) => [x, ys[i]]);
}

/** Where a curve passes upwards through zero, by linear interpolation. */
export function risingZeros(curve: readonly Point[]): number[] {
  return curve.slice(1).flatMap(([x1, y1], i) => {
    const [x0, y0] = curve[i];
    return y0 < 0 && y1 >= 0 ? [x0 + (x1 - x0) * y0 / (y0 - y1)] : [];
  });
}

/** The largest value, from a parabola through the highest sample and its evenly spaced neighbours. */
export function peak(curve: readonly Point[]): number {
  const values = curve.map(([, y]) => y);
  const top = values.indexOf(Math.max(...values));
  if (top === 0 || top === values.length - 1) return values[top];
  const [before, at, after] = values.slice(top - 1, top + 2);
  return at + (after - before) ** 2 / (8 * (2 * at - before - after));
}
