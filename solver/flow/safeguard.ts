// The fastest cycle fails on some flows. This watches the steps, and falls to safer cycles one by one.
import type { Scheme } from './level.ts';
import type { Cycle } from './multigrid.ts';
import type { Verdict } from './outcome.ts';

/** A step this many times the smallest so far has made things worse. */
const WORSE = 30;
/** Cycles without the step halving before a multigrid cycle counts as stalled, and single-grid iterations likewise. */
const PATIENCE = { multigrid: 10, singleGrid: 150 };

export interface Rung extends Cycle {
  /** For a notice. */
  readonly name: string;
  readonly scheme: Scheme;
  readonly accelerated: boolean;
}

/** From the fastest to the safest. */
export function ladder(scheme: Scheme, depth: number, accelerated: boolean, turbulent: boolean): Rung[] {
  // Between two mirrors, as in a wedge, the whole distribution feeds a velocity towards them.
  const damped = { scheme: { ...scheme, distribution: 0.5 * scheme.distribution }, visits: 1, smoothing: 3, share: 0.7 };
  const rung = (name: string, shape: Partial<Rung>): Rung => ({ name, accelerated, depth, ...damped, ...shape });
  const relaxation = Math.min(scheme.stepping.relaxation, 0.7);
  const cautious = { ...scheme, distribution: 0, stepping: { ...scheme.stepping, relaxation } };
  // k and omega live on the finest level alone, and need more smoothing there.
  const fastest = turbulent ? { scheme, smoothing: 2, share: 0.8 } : { scheme, visits: 2, smoothing: 1, share: 1 };
  return [
    ...(depth > 0 ? [rung('the fastest cycles', fastest), rung('damped cycles with more smoothing', {})] : []),
    ...(depth > 1 ? [rung('cycles on fewer grids', { depth: Math.min(2, depth - 1) })] : []),
    rung('single-grid iterations', { depth: 0 }),
    rung('single-grid iterations with more relaxation and no acceleration', { depth: 0, accelerated: false, scheme: cautious }),
  ];
}

export class Safeguard {
  private best = Infinity;
  /** The step that later ones must halve, and the cycles since it. */
  private mark = Infinity;
  private waited = 0;

  constructor(private readonly rungs: readonly Rung[], public index = 0) {}

  get rung(): Rung {
    return this.rungs[this.index];
  }

  /** Takes each cycle's verdict. */
  assess({ norm, blownUp }: Verdict): 'fine' | 'stalled' | 'worse' {
    if (blownUp || (this.rung.depth > 0 && norm > WORSE * this.best)) return 'worse';
    this.best = Math.min(this.best, norm);
    if (norm < 0.5 * this.mark) [this.mark, this.waited] = [norm, 0];
    return ++this.waited > (this.rung.depth > 0 ? PATIENCE.multigrid : PATIENCE.singleGrid) ? 'stalled' : 'fine';
  }

  /** Moves to the next safer rung, if there is one. */
  descend(): boolean {
    if (this.index + 1 >= this.rungs.length) return false;
    this.index++;
    this.best = this.mark = Infinity;
    this.waited = 0;
    return true;
  }
}
