// The fastest cycle fails on some flows. This watches the steps, and falls to safer cycles one by one.
import type { Scheme } from './level.ts';
import type { Cycle } from './multigrid.ts';
import type { Verdict } from './outcome.ts';
import { tune } from './tune.ts';

/** A step this many times the smallest so far has made things worse. */
const WORSE = 30;
/** Cycles without the step halving before a multigrid cycle counts as stalled, and single-grid iterations likewise. */
const PATIENCE = { multigrid: (): number => tune('PAT', 10), singleGrid: 150 };

export interface Rung extends Cycle {
  /** For a notice. */
  readonly name: string;
  readonly scheme: Scheme;
  /** How many earlier cycles Anderson acceleration may mix. */
  readonly memory: number;
}

/** From the fastest to the safest. */
export function ladder(scheme: Scheme, levels: number, memory: number): Rung[] {
  const depth = levels - 1;
  const { relaxation } = scheme.stepping;
  const relaxed = (most: number): Scheme => ({ ...scheme, stepping: { ...scheme.stepping, relaxation: Math.min(relaxation, most) } });
  const cycle = (name: string, shape: Partial<Rung>): Rung => ({ name, scheme, memory, depth, visits: 1, smoothing: 1, share: 1, ...shape });
  const multigrid = [
    cycle('W-cycles', { visits: tune('V', 1), share: tune('SH', 1), depth: Math.min(depth, tune('DEP', 99)) }),
    ...(depth > 2 ? [cycle('cycles on three grids', { depth: 2, visits: 2, share: 0.8 })] : []),
    cycle('damped cycles on two grids', { depth: 1, share: 0.7, scheme: relaxed(0.8) }),
  ];
  if (tune('NOLAD', 0)) return [depth > 0 ? multigrid[0] : cycle('', { depth: 0 })];
  return [
    ...(depth > 0 ? multigrid : []),
    cycle('single-grid iterations', { depth: 0 }),
    cycle('single-grid iterations with more relaxation and no acceleration', { depth: 0, memory: 0, scheme: { ...relaxed(0.7), distribution: 0 } }),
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
    if (blownUp || (this.rung.depth > 0 && norm > WORSE * this.best && !tune('NOLAD', 0))) return 'worse';
    this.best = Math.min(this.best, norm);
    if (norm < 0.5 * this.mark) [this.mark, this.waited] = [norm, 0];
    return ++this.waited > (this.rung.depth > 0 ? PATIENCE.multigrid() : PATIENCE.singleGrid) ? 'stalled' : 'fine';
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
