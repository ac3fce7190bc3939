import { risingZeros, zip } from './curves.ts';
import type { Trial } from './trial.ts';

/** Gartling (1990), Int. J. Numer. Meth. Fluids 11, 953-967. */
export async function step(trial: Trial): Promise<void> {
  const { floor } = (await trial.run('step')).lines;
  trial.withinPercent('lower reattachment', risingZeros(zip(floor.x, floor.Ux)).at(-1) ?? NaN, 6.1, 2);
}
