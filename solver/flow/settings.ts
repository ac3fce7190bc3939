import { finestGpuTolerance } from '../../kernels/backends.ts';
import type { FlowSettings, RunControl } from '../problem.ts';
import type { Scheme } from './level.ts';
import type { FlowModel } from './model.ts';

/** The whole viscous pressure would flip a checkerboard, to which Rhie-Chow answers twice as strongly as the flow does. */
const DISTRIBUTION = 0.7;
/** As a smoother SIMPLE leaves the long waves to the coarse levels, and one CG iteration mostly does. */
const PRESSURE_EFFORT = { smoother: { reduction: 0.3, maxIterations: 3 }, alone: { reduction: 0.1, maxIterations: 5 } };

export type SettledSettings = Required<Omit<FlowSettings, 'pressure' | 'relaxation'>> & Pick<FlowSettings, 'pressure'>
  & { readonly relaxation: Required<NonNullable<FlowSettings['relaxation']>> };

/** Moves this small, relative to the field, are round-off. */
export const roundOff = ({ device }: FlowModel): number => (device.realBytes === 4 ? 5e-7 : 1e-14);

/** Fills in the defaults. */
export function settle({ device, problem: { time } }: FlowModel, given: FlowSettings, control: RunControl): SettledSettings {
  const { algorithm = 'simplec', tolerance = 1e-5 } = given;
  const finest = device.realBytes === 4 ? finestGpuTolerance : 0;
  if (tolerance < finest) control.onNotice?.(`The tolerance was raised from ${tolerance} to ${finest}, the finest that single precision reaches.`);
  const [velocity, pressure] = algorithm === 'simple' ? [0.7, 0.3] : [time ? 0.95 : 0.85, 1];
  return {
    convection: given.convection ?? 'linearUpwind',
    algorithm,
    tolerance: Math.max(tolerance, finest),
    maxIterations: given.maxIterations ?? (time ? 20 : 500),
    relaxation: { velocity: given.relaxation?.velocity ?? velocity, pressure: given.relaxation?.pressure ?? pressure },
    momentum: given.momentum ?? 'smoother',
    multigrid: !time && (given.multigrid ?? true),
    anderson: given.anderson ?? true,
    ...(given.pressure && { pressure: given.pressure }),
  };
}

export function schemeFor(model: FlowModel, settings: SettledSettings): Scheme {
  const { algorithm, relaxation } = settings;
  const consistent = algorithm === 'simplec';
  // Buoyancy acts explicitly, so an iteration must not outrun the waves that it drives.
  const drag = model.problem.time ? 0 : 0.5 * model.buoyancyFrequency;
  return {
    stepping: { inertia: 0, relaxation: relaxation.velocity, drag, unit: model.unit, calibrating: false },
    consistent,
    correctionShare: 1,
    pressureRelaxation: relaxation.pressure,
    distribution: consistent ? DISTRIBUTION : 0,
    pressureEffort: settings.multigrid ? PRESSURE_EFFORT.smoother : PRESSURE_EFFORT.alone,
  };
}
