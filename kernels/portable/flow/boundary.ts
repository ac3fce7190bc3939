// What the equations hold on boundary faces, for results. The index counts from the first boundary face.
import { abs, dot, scale } from '../../language.ts';
import type { Int, Real, Reals, Values, Vec } from '../../language.ts';
import { boundaryJump, boundaryValue, FREE, type CellField } from './field.ts';
import type { Geometry } from './geometry.ts';
import type { Forcing } from './gradient.ts';
import { convectedOut, diffusingValue, diffusivityAt, type Terms } from './transport.ts';

export function boundaryValues<T extends Real | Vec>(index: Int, mesh: Geometry, field: CellField<T>, out: Values<T>): void {
  out[index] = boundaryValue(mesh, field, mesh.internalFaces + index);
}

/** `pressure.gradient` is the gradient less the body force. */
export function boundaryPressures(index: Int, mesh: Geometry, pressure: CellField<Real>, force: Forcing, out: Reals): void {
  const face = mesh.internalFaces + index;
  const cell = mesh.owner[face];
  const continued =
    pressure.values[cell] + dot(pressure.gradient[cell], mesh.delta[face]) + (force.active ? force.rise[face] : 0);
  out[index] = pressure.condition[index] === FREE ? continued : boundaryValue(mesh, pressure, face);
}

/** What diffuses out through the face: for momentum, the viscous force of the fluid on it. */
export function boundaryDiffusion<T extends Real | Vec>(
  index: Int, mesh: Geometry, field: CellField<T>, terms: Terms<T>, out: Values<T>,
): void {
  const face = mesh.internalFaces + index;
  out[index] = scale(
    boundaryJump(mesh, field, face, diffusingValue(mesh, field, terms, face)),
    -diffusivityAt(mesh, terms, face) * mesh.conductance[face],
  );
}

export function boundaryConvection(
  index: Int, mesh: Geometry, field: CellField<Real>, terms: Terms<Real>, flux: Reals, out: Reals,
): void {
  const face = mesh.internalFaces + index;
  out[index] = flux[face] * convectedOut(mesh, field, terms, face, flux[face], boundaryValue(mesh, field, face));
}

/** The net outflow, and all that crosses the boundary either way. */
export function boundaryFlow(index: Int, mesh: Geometry, flux: Reals, unit: Real): Real[] {
  const outflow = unit * flux[mesh.internalFaces + index];
  return [outflow, abs(outflow)];
}
