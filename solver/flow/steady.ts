import type { FlowSettings, RunControl, Snapshot, Solution } from '../problem.ts';
import { Anderson } from './anderson.ts';
import { ErrorEstimate } from './convergence.ts';
import type { FlowModel } from './model.ts';
import { Multigrid } from './multigrid.ts';
import { readFields, readState, restoreState } from './snapshot.ts';
import { tune } from './tune.ts';

export async function solveSteady(model: FlowModel, given: FlowSettings, control: RunControl): Promise<Solution> {
  const { device, grid, level } = model;
  const consistent = given.algorithm !== 'simple';
  const settings = {
    convection: 'linearUpwind', algorithm: 'simplec', tolerance: 1e-5, maxIterations: 500, multigrid: true, anderson: true,
    ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)),
    relaxation: { velocity: given.relaxation?.velocity ?? (consistent ? tune('A', 0.9) : 0.7), pressure: given.relaxation?.pressure ?? (consistent ? 1 : 0.3) },
  } as const;
  const scheme = {
    stepping: { inertia: 0, relaxation: settings.relaxation.velocity, unit: model.unit, calibrating: false },
    consistent, pressureRelaxation: settings.relaxation.pressure, distribution: consistent ? tune('D', 0.5) : 0,
    pressureEffort: { reduction: tune('PR', 0.1), maxIterations: tune('PI', 5) },
  };
  const shape = { depth: 99, visits: tune('V', 1), share: tune('SH', 1) };
  const multigrid = new Multigrid(level, settings.multigrid);
  for (const each of multigrid.levels) model.applyForce(each, 0);
  model.reset();
  if (control.start) restoreState(model, control.start);
  if (control.start || model.problem.initial?.velocity || !tune('FMG', 2)) await multigrid.setUp(scheme);
  else await multigrid.startCoarseToFine(scheme, shape);

  const anderson = new Anderson(device, grid.cellCount, [
    { variable: level.velocity, size: model.speed, fitted: true },
    { variable: level.pressure, size: model.speed ** 2, fitted: false },
  ]);
  const estimate = new ErrorEstimate(device.realBytes === 4 ? 1e-6 : 1e-14);
  let iteration = control.start?.numbers.iteration ?? 0;
  const snapshot: Snapshot = { fields: () => readFields(model), state: () => readState(model, { iteration }) };
  let error = Infinity;
  let outcome: Solution['outcome'] = 'iterationLimit';
  for (let cycle = 0; cycle < settings.maxIterations; cycle++) {
    if (cycle > 0 && anderson.advance(settings.anderson ? tune('AD', 5) : 0)) level.followVelocity();
    if (cycle === tune('RS', -1)) await multigrid.setUp(scheme);
    multigrid.cycle(scheme, shape, 0, cycle === 0);
    const [velocity, pressure] = await anderson.measure();
    const speed = Math.max(velocity.largestValue, model.boundarySpeed, 1e-6 * model.speed);
    error = estimate.next(Math.max(velocity.largest, velocity.move) / speed);
    iteration++;
    if (!Number.isFinite(velocity.norm)) { outcome = 'diverged'; break; }
    await control.onCycle?.({ iteration, error, tolerance: settings.tolerance, residuals: { U: velocity.largest / speed, p: pressure.largest / (pressure.largestValue || 1) } }, snapshot);
    if (error <= settings.tolerance) { outcome = 'converged'; break; }
    if (control.signal?.aborted) { outcome = 'aborted'; break; }
  }
  return { ...snapshot, outcome, iterations: iteration, error, settings, pressureSystem: () => { level.assemble(scheme); level.assembleContinuity(scheme); return level.continuity.export(); } };
}
