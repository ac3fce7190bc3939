import type { RunControl, Snapshot, Solution } from '../problem.ts';
import { Anderson } from './anderson.ts';
import { ErrorEstimate } from './convergence.ts';
import type { FlowModel } from './model.ts';
import { Multigrid } from './multigrid.ts';
import { balanceOutflow, exportPressure, findTrouble, judge, type Verdict } from './outcome.ts';
import { ladder, Safeguard, type Rung } from './safeguard.ts';
import { roundOff, schemeFor, type SettledSettings } from './settings.ts';
import { readFields, readState, restoreState } from './snapshot.ts';

/** Moves within this factor of round-off that stop shrinking have reached it. */
const NEAR_ROUND_OFF = 1e3;
/** A cycle that moved the flow by more than this left no state worth going back to. */
const WILD = 0.5;
/** The fewest cycles that a pressure preconditioner is kept. It doubles with each rebuilding. */
const SHORTEST_USE = 4;
/** One plain iteration must move a converged result by less than this many times the tolerance. */
const FALSE_REST = 10;

class SteadyRun {
  private readonly multigrid: Multigrid;
  private readonly safeguard: Safeguard;
  private readonly anderson: Anderson;
  private estimate: ErrorEstimate;
  private iteration: number;
  private error = Infinity;
  private verdict?: Verdict;
  /** Whether the last thing done was a set-up, which leaves momentum assembled and the history empty. */
  private fresh = true;
  private preconditioner = { age: 0, shortestUse: SHORTEST_USE };
  private readonly snapshot: Snapshot;

  constructor(
    private readonly model: FlowModel,
    private readonly settings: SettledSettings,
    private readonly control: RunControl,
  ) {
    const { numbers = {} } = control.start ?? {};
    this.multigrid = new Multigrid(model.level, settings.multigrid);
    const rungs = ladder(
      schemeFor(model, settings),
      this.multigrid.levels.length - 1,
      settings.anderson,
      model.turbulence !== undefined,
    );
    this.safeguard = new Safeguard(rungs);
    this.anderson = new Anderson(model.device, model.grid.cellCount, model.members);
    this.estimate = new ErrorEstimate(roundOff(model));
    this.iteration = numbers.time === undefined ? (numbers.iteration ?? 0) : 0;
    this.snapshot = { fields: () => readFields(model), state: () => readState(model, { iteration: this.iteration }) };
  }

  async run(): Promise<Solution> {
    const { model, settings, control, anderson } = this;
    for (const level of this.multigrid.levels) model.applySources(level);
    await this.start();
    let outcome: Solution['outcome'] | undefined;
    for (let cycles = 1; !outcome; cycles++) {
      outcome = await this.cycle();
      outcome ??= control.signal?.aborted ? 'aborted' : cycles >= settings.maxIterations ? 'iterationLimit' : undefined;
    }
    const trouble =
      outcome === 'converged' || outcome === 'aborted' ? undefined : await findTrouble(model, anderson, this.verdict!);
    const { scheme } = this.rung;
    if (outcome === 'diverged') this.stepBack();
    if (outcome === 'converged') {
      await balanceOutflow(model, scheme);
      for (const [k, scalar] of model.level.scalars.entries())
        await model.scalars[k].confine(scalar, scalar.variable.field.values, 0);
    }
    this.makeRoomForResults();
    return {
      ...this.snapshot,
      outcome,
      iterations: this.iteration,
      error: this.error,
      settings,
      trouble,
      pressureSystem: () => exportPressure(model, scheme),
    };
  }

  /** Results are built outside the heap, and need not add to the run's peak. */
  private makeRoomForResults(): void {
    this.anderson.release();
    for (const level of this.multigrid.levels) level.continuity.releaseSolver();
    this.model.device.host.trim?.();
  }

  private get rung(): Rung {
    return this.safeguard.rung;
  }

  private async start(): Promise<void> {
    const {
      model,
      multigrid,
      rung,
      control: { start },
    } = this;
    const { velocity, pressure } = model.problem.initial ?? {};
    model.reset();
    if (start) restoreState(model, start);
    if (start || velocity?.some(Boolean) || pressure) await multigrid.setUp(rung.scheme);
    else await multigrid.startCoarseToFine(rung.scheme, rung);
    this.anderson.restart();
    this.fresh = true;
  }

  /** One accelerated cycle. Gives the outcome if that ends the run. */
  private async cycle(): Promise<Solution['outcome'] | undefined> {
    const {
      model,
      anderson,
      rung,
      settings: { tolerance },
    } = this;
    if (!this.fresh && anderson.advance(rung.accelerated)) model.followMove();
    const assembled = this.fresh || (await this.refreshPreconditioner());
    this.multigrid.cycle(rung.scheme, rung, 0, assembled);
    this.fresh = false;
    const before = this.verdict;
    const verdict = (this.verdict = judge(model, await anderson.measure()));
    this.iteration++;
    this.error = verdict.blownUp ? Infinity : this.estimate.next(verdict.move);
    const settled = this.error <= tolerance;
    const converged = settled && await this.holdsOnFinestGrid();
    const health = converged ? 'fine' : settled ? 'stalled' : this.safeguard.assess(verdict);
    if (health === 'stalled' && !settled && verdict.move < NEAR_ROUND_OFF * roundOff(model)) return 'stalled';
    if (health !== 'fine' && this.safeguard.descend()) await this.fallBack(health, before);
    else if (verdict.blownUp) return 'diverged';
    await this.control.onCycle?.(
      { iteration: this.iteration, error: this.error, tolerance, residuals: verdict.changes },
      this.snapshot,
    );
    return converged ? 'converged' : undefined;
  }

  /**
   * Where a cycle is unstable, the acceleration can find a state in which smoothing and coarse correction cancel, and
   * which solves nothing. One plain iteration tells.
   */
  private async holdsOnFinestGrid(): Promise<boolean> {
    const { model, anderson, rung, settings: { tolerance } } = this;
    if (rung.depth === 0) return true;
    anderson.restart();
    model.level.iterate(rung.scheme);
    const { move } = judge(model, await anderson.measure());
    return move <= Math.max(FALSE_REST * tolerance, NEAR_ROUND_OFF * roundOff(model));
  }

  /** Rebuilds the pressure preconditioners once the flow has changed so much that a solve runs out of iterations. */
  private async refreshPreconditioner(): Promise<boolean> {
    const {
      model: { device, level },
      preconditioner,
      rung: { scheme },
    } = this;
    if (++preconditioner.age < preconditioner.shortestUse) return false;
    if ((await device.read(level.continuity.iterations))[0] < scheme.pressureEffort.maxIterations) return false;
    await this.multigrid.setUp(scheme);
    this.preconditioner = { age: 0, shortestUse: 2 * preconditioner.shortestUse };
    return true;
  }

  private async fallBack(health: 'stalled' | 'worse', before?: Verdict): Promise<void> {
    this.control.onNotice?.(
      `Cycle ${this.iteration} ${health === 'worse' ? 'made things worse' : 'gained too little'}; going on with ${this.rung.name}.`,
    );
    this.estimate = new ErrorEstimate(roundOff(this.model));
    this.error = Infinity;
    const kept = health === 'worse' ? before : this.verdict;
    if (!kept || kept.blownUp || kept.move > WILD) return this.start();
    if (health === 'worse') this.stepBack();
    await this.multigrid.setUp(this.rung.scheme);
    this.anderson.restart();
    this.fresh = true;
  }

  private stepBack(): void {
    this.anderson.stepBack();
    this.model.deriveFlux();
  }
}

export const solveSteady = (model: FlowModel, settings: SettledSettings, control: RunControl): Promise<Solution> =>
  new SteadyRun(model, settings, control).run();
