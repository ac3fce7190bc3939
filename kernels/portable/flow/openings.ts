// What fluid brings where it enters through a given pressure. The index counts from the first boundary face.
import { along, dot, max, min, scale, sqrt, sub } from '../../language.ts';
import type { Int, Real, Reals, Vec } from '../../language.ts';
import { normalStep, OUTFLOW, type CellField } from './field.ts';
import type { Geometry } from './geometry.ts';
import { gradientOf } from './gradient.ts';

/**
 * Inflow that slows by this share of its speed within half a cell begins to lose its momentum, and at twice that has lost it
 * all. At three times this value, a vortex dipole that leaves through triangles blows up.
 */
const UNRESOLVED = 0.05;
/** A profile counts as developed where it changes this many times faster along the opening than into the domain. */
const DEVELOPED = 3;

/** Per boundary face, if any has a total pressure: the pressure that was given, and 1 where that is total. */
export interface TotalPressure { readonly active: boolean; readonly total: Reals; readonly dynamic: Reals }

/**
 * Fluid enters along the normal, at the speed that it has inside. Against a static pressure nothing bounds the energy
 * that it brings, and a jet one cell wide can feed itself; so inflow that the cells do not resolve loses its momentum.
 * A total pressure is lowered by u^2 / 2, which bounds the energy by itself. On a skewed grid, the gradient must be fresh.
 */
export function updateOpening(
  index: Int, mesh: Geometry, velocity: CellField<Vec>, pressure: CellField<Real>, total: TotalPressure,
): void {
  if (velocity.condition[index] !== OUTFLOW) return;
  const face = mesh.internalFaces + index;
  const step = normalStep(mesh, face);
  const normal = scale(step, 1 / sqrt(dot(step, step)));
  const cell = mesh.owner[face];
  // From the cell's velocity, in which momentum is implicit. By the flux, a total pressure would flip at each iteration.
  const gradient = mesh.skewed ? velocity.gradient[cell] : gradientOf(mesh, velocity, cell);
  // A developed profile needs its value at the face's own centre; elsewhere that extrapolation would feed short waves.
  const across = dot(along(gradient, sub(mesh.delta[face], step)), normal);
  const inward = along(gradient, step);
  const doubt = DEVELOPED * DEVELOPED * dot(inward, inward);
  const developed = doubt > 0 ? across * across / (across * across + doubt) : 1;
  const speed = min(dot(velocity.values[cell], normal) + developed * across, 0);
  const dynamic = total.active ? total.dynamic[index] : 0;
  if (total.active) pressure.given[index] = total.total[index] - dynamic * 0.5 * speed * speed;
  const slowing = speed < 0 ? dot(inward, normal) / speed : 0;
  const lost = (1 - dynamic) * min(max(slowing / UNRESOLVED - 1, 0), 1);
  velocity.given[index] = scale(normal, (1 - lost) * speed);
}
