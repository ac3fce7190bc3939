// What transported scalars need beside their equation: bounds, flux conditions and buoyancy.
import { dot, max, min } from '../../language.ts';
import type { Floats, Int, Real, Reals, Vec } from '../../language.ts';
import { boundaryValue, type CellField } from './field.ts';
import { faceOf, outward, type Geometry } from './geometry.ts';
import type { Forcing } from './gradient.ts';
import { diffusivityAt, type Terms } from './transport.ts';

export interface Range { readonly low: Real; readonly high: Real }

/** How much a value can take or give and stay in range. */
function room(value: Real, range: Range): Real {
  return (value - range.low) * (range.high - value) / (range.high - range.low);
}

/** Cuts a value to the range. Gives the amount that was cut, and the room that there is to put it back. */
export function clipToRange(cell: Int, mesh: Geometry, values: Reals, range: Range): Real[] {
  const value = values[cell];
  const clipped = min(max(value, range.low), range.high);
  values[cell] = clipped;
  return [mesh.volume[cell] * (value - clipped), mesh.volume[cell] * room(clipped, range)];
}

export function fillRoom(cell: Int, values: Reals, range: Range, share: Real): void {
  values[cell] += share * room(values[cell], range);
}

/** The rate at which a cell loses its scalar because the iterations ended, in its own equation and in continuity. */
export function scalarDefect(cell: Int, mesh: Geometry, values: Reals, flux: Reals, residual: Floats, unit: Real): Real {
  let outflow: Real = 0;
  for (let link = mesh.linkStart[cell]; link < mesh.linkStart[cell + 1]; link++)
    outflow += outward(mesh, link) * flux[faceOf(mesh, link)];
  return residual[cell] / unit - values[cell] * outflow;
}

/** Turns a given inward flux into the gradient that drives it, where `inflow` is not zero. */
export function fluxToGradient(index: Int, mesh: Geometry, field: CellField<Real>, terms: Terms<Real>, inflow: Reals): void {
  if (inflow[index] !== 0) field.given[index] = inflow[index] / diffusivityAt(mesh, terms, mesh.internalFaces + index);
}

/** Boussinesq: to the work of the body force, adds that of `lift` per unit of the scalar above `reference`. */
export function addBuoyancy(
  face: Int, mesh: Geometry, field: CellField<Real>, lift: Vec, reference: Real, body: Forcing, rise: Reals,
): void {
  const far = face < mesh.internalFaces ? field.values[mesh.neighbour[face]] : boundaryValue(mesh, field, face);
  const excess = 0.5 * (field.values[mesh.owner[face]] + far) - reference;
  rise[face] = excess * dot(lift, mesh.delta[face]) + (body.active ? body.rise[face] : 0);
}
