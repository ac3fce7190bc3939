// The steps of SIMPLE, in the order in which an iteration takes them.
import { addScaled, along, dot, max, mix, outer, scale, sqrt, tensor, transpose, vec } from '../../language.ts';
import type { Floats, FloatVecs, Int, Ints, Real, Reals, Vec } from '../../language.ts';
import { slot, type MatrixSlots } from '../matrix.ts';
import { boundaryValue, fitOf, gradientAt, interpolate, SLIP, VALUE, type CellField } from './field.ts';
import { faceOf, otherShare, outward, skewOf, type Geometry } from './geometry.ts';
import { inverse, type Forcing } from './gradient.ts';
import { balanceFluxes, closeRow, deferredFlux, diffusivityAt, LIMITED, type Stepping, type Terms } from './transport.ts';

export interface Flow {
  readonly velocity: CellField<Vec>;
  readonly pressure: CellField<Real>;
  readonly force: Forcing;
  readonly flux: Reals;
  /** Volume over the unrelaxed, steady diagonal of momentum: Rhie and Chow's time scale, so no setting moves the answer. */
  readonly timeScale: Reals;
  /** The velocity that a unit gradient of the pressure correction is taken to cause. */
  readonly mobility: Reals;
  /** Whether `fluxSource` is there: a coarse level's forcing, or the old time levels of the Rhie-Chow term. */
  readonly fluxSourced: boolean;
  readonly fluxSource: Reals;
}

/**
 * The force of pressure and of the body force on a cell, summed over its faces. The cell's own gradient gives the same
 * on an orthogonal grid; on triangles it would not conserve momentum, and the answer would not converge with the mesh.
 */
function pressureForce(mesh: Geometry, pressure: CellField<Real>, force: Forcing, cell: Int): Vec {
  const gradient = pressure.gradient[cell];
  if (!mesh.irregular) return scale(gradient, -mesh.volume[cell]);
  const own = pressure.values[cell];
  let sum = vec(0, 0, 0);
  const end = mesh.linkStart[cell + 1];
  for (let link = mesh.linkStart[cell]; link < end; link++) {
    const face = faceOf(mesh, link);
    const other = mesh.linkOther[link];
    const sign = outward(mesh, link);
    const balanced = force.active ? force.rise[face] : 0;
    const isGiven = other < 0 && pressure.condition[face - mesh.internalFaces] === VALUE;
    const excess = other >= 0 ? otherShare(mesh, link) * (pressure.values[other] - own - sign * balanced)
      : isGiven ? pressure.given[face - mesh.internalFaces] - own - balanced : dot(gradient, mesh.delta[face]);
    sum = addScaled(sum, mesh.area[face], -sign * excess);
  }
  return sum;
}

/** To what any transported field defers, momentum adds the skew of the pressure and the transposed half of the eddy stress. */
export function deferMomentum(face: Int, mesh: Geometry, flow: Flow, terms: Terms<Vec>): void {
  const { velocity } = flow;
  const area = mesh.area[face];
  let gain = vec(0, 0, 0);
  if (face < mesh.internalFaces) {
    gain = deferredFlux(mesh, velocity, terms, face, flow.flux[face], terms.scheme === LIMITED);
    if (mesh.skewed) gain = addScaled(gain, area, -dot(gradientAt(mesh, flow.pressure, face), skewOf(mesh, face)));
  }
  if (terms.turbulent && (face < mesh.internalFaces || flow.flux[face] !== 0)) {
    const gradient = mix(velocity.gradient[mesh.owner[face]], velocity.gradient[farCell(mesh, face)], mesh.share[face]);
    gain = addScaled(gain, along(transpose(gradient), area), diffusivityAt(mesh, terms, face) - terms.diffusivity);
  }
  terms.deferred[face] = gain;
}

/**
 * The components of velocity share a matrix, so a mirror's hold on the normal one would slow them all; in a thin wedge
 * it dwarfs the rest of the row. It scales the residual instead, in its own directions, relative to the row's sum.
 */
function heldByMirrors(mesh: Geometry, condition: Ints, terms: Terms<Vec>, cell: Int, rowSum: Real, residual: Vec): Vec {
  let hold = tensor(vec(1, 0, 0), vec(0, 1, 0), vec(0, 0, 1));
  for (let link = mesh.linkStart[cell]; link < mesh.linkStart[cell + 1]; link++) {
    const face = faceOf(mesh, link);
    if (mesh.linkOther[link] >= 0 || condition[face - mesh.internalFaces] !== SLIP || mesh.conductance[face] === 0) continue;
    const normal = scale(mesh.area[face], 1 / sqrt(dot(mesh.area[face], mesh.area[face])));
    hold = addScaled(hold, outer(normal, normal), diffusivityAt(mesh, terms, face) * mesh.conductance[face] / rowSum);
  }
  return along(inverse(hold, hold.z.z > 0 ? 3 : 2), residual);
}

/** `consistent` picks SIMPLEC, whose correction moves a cell's neighbours with it, over SIMPLE. */
export function assembleMomentum(
  cell: Int, mesh: Geometry, flow: Flow, terms: Terms<Vec>, stepping: Stepping, consistent: boolean, matrix: MatrixSlots,
  residual: FloatVecs,
): void {
  // Spelling out what is constant gives the commonest cases a tighter loop.
  const laminar = { ...terms, turbulent: false };
  if (terms.turbulent) momentumRow(mesh, flow, terms, stepping, consistent, cell, matrix, residual);
  else if (terms.stored) momentumRow(mesh, flow, { ...laminar, stored: true }, stepping, consistent, cell, matrix, residual);
  else momentumRow({ ...mesh, skewed: false }, flow, { ...laminar, stored: false }, stepping, consistent, cell, matrix, residual);
}

function momentumRow(
  mesh: Geometry, flow: Flow, terms: Terms<Vec>, stepping: Stepping, consistent: boolean, cell: Int, matrix: MatrixSlots,
  residual: FloatVecs,
): void {
  const balance = balanceFluxes(mesh, flow.velocity, terms, flow.flux, cell, matrix, stepping.unit);
  const { neighbours } = balance;
  const volume = mesh.volume[cell];
  const rowSum = closeRow(
    mesh,
    flow.velocity,
    terms,
    stepping,
    cell,
    balance,
    pressureForce(mesh, flow.pressure, flow.force, cell),
    0,
    matrix,
    residual,
  );
  if (balance.mirrors > 0 && !stepping.calibrating)
    residual[cell] = heldByMirrors(mesh, flow.velocity.condition, terms, cell, rowSum, residual[cell]);
  const diagonal = neighbours + balance.boundary;
  flow.timeScale[cell] = volume / diagonal;
  // Fluxes answer to pressure through the time scale; a mobility below it would overshoot.
  const response = consistent ? max(1 / rowSum, 1 / (diagonal + stepping.inertia * volume)) : 1 / (rowSum + neighbours);
  flow.mobility[cell] = volume * response;
}

/** Whether a face's flux follows the flow. That through a wall or an inlet is given. */
export function isOpen(mesh: Geometry, pressureCondition: Ints, face: Int): boolean {
  return face < mesh.internalFaces || pressureCondition[face - mesh.internalFaces] === VALUE;
}

/** The cell across a face, or at a boundary the owner itself. */
export function farCell(mesh: Geometry, face: Int): Int {
  return face < mesh.internalFaces ? mesh.neighbour[face] : mesh.owner[face];
}

export function faceVelocity(mesh: Geometry, velocity: CellField<Vec>, face: Int): Vec {
  return face < mesh.internalFaces ? interpolate(mesh, velocity, face) : boundaryValue(mesh, velocity, face);
}

/**
 * Rhie-Chow: the interpolated velocity, less the part of the pressure difference that the cell gradients miss.
 * In time, that term relaxes as momentum does, so that a steady state does not depend on the step.
 */
export function predictFlux(face: Int, mesh: Geometry, flow: Flow, stepping: Stepping): void {
  const { pressure, force } = flow;
  if (!isOpen(mesh, pressure.condition, face)) return;
  const owner = mesh.owner[face];
  const far = farCell(mesh, face);
  const share = mesh.share[face];
  const across =
    (face < mesh.internalFaces ? pressure.values[far] : pressure.given[face - mesh.internalFaces]) - pressure.values[owner];
  const expected =
    dot(mix(pressure.gradient[owner], pressure.gradient[far], 0.5), mesh.delta[face]) + (force.active ? force.rise[face] : 0);
  const timeScale = mix(flow.timeScale[owner], flow.timeScale[far], share);
  const carried = dot(faceVelocity(mesh, flow.velocity, face), mesh.area[face]);
  const driven = mesh.conductance[face] * (expected - across);
  const source = flow.fluxSourced ? flow.fluxSource[face] : 0;
  if (stepping.inertia > 0) flow.flux[face] = carried + (driven + source) / (1 / timeScale + stepping.inertia);
  else if (stepping.calibrating) flow.fluxSource[face] = flow.flux[face] - (carried + timeScale * driven);
  else flow.flux[face] = carried + timeScale * driven + source;
}

/** The flux that a unit drop in the pressure correction drives through an open face. */
function permeance(mesh: Geometry, mobility: Reals, face: Int, one: Int, other: Int): Real {
  return 0.5 * (mobility[one] + mobility[other]) * mesh.conductance[face];
}

/** A row of -div(mobility grad p') = -div(flux), with p' = 0 wherever the pressure is given. */
export function assemblePressure(
  cell: Int, mesh: Geometry, condition: Ints, mobility: Reals, flux: Reals, unit: Real, matrix: MatrixSlots, imbalance: Floats,
): void {
  let outflow: Real = 0;
  let neighbours: Real = 0;
  let boundary: Real = 0;
  let entry = slot(matrix, cell, 0);
  const end = mesh.linkStart[cell + 1];
  for (let link = mesh.linkStart[cell]; link < end; link++) {
    const face = faceOf(mesh, link);
    const other = mesh.linkOther[link];
    outflow += outward(mesh, link) * flux[face];
    if (other < 0) boundary += isOpen(mesh, condition, face) ? permeance(mesh, mobility, face, cell, cell) : 0;
    else if (other !== cell) {
      const coefficient = permeance(mesh, mobility, face, cell, other);
      matrix.entries[entry] = -unit * coefficient;
      entry += 1 << matrix.sliceShift;
      neighbours += coefficient;
    }
  }
  matrix.rowSum[cell] = unit * boundary;
  matrix.diagonal[cell] = unit * (boundary + neighbours);
  imbalance[cell] = -unit * outflow;
}

/** With exactly the terms that the pressure equation held, so that mass is conserved on any mesh. */
export function correctFlux(face: Int, mesh: Geometry, flow: Flow, correction: Floats): void {
  if (!isOpen(mesh, flow.pressure.condition, face)) return;
  const owner = mesh.owner[face];
  const far = farCell(mesh, face);
  flow.flux[face] +=
    permeance(mesh, flow.mobility, face, owner, far) * (correction[owner] - (face < mesh.internalFaces ? correction[far] : 0));
}

/**
 * The velocity follows the correction's gradient, and the pressure takes `relaxation` of the correction.
 * SIMPLEC counts only on a momentum row's sum to resist that velocity; `distribution` adds a share of the pressure
 * that overcomes viscosity too, as a rotational projection does. Without it, short waves of pressure decay slowly.
 */
export function correctCell(
  cell: Int, mesh: Geometry, flow: Flow, terms: Terms<Vec>, correction: Floats, relaxation: Real, distribution: Real,
): void {
  const own = correction[cell];
  let sum = vec(0, 0, 0);
  let curvature: Real = 0;
  const end = mesh.linkStart[cell + 1];
  for (let link = mesh.linkStart[cell]; link < end; link++) {
    const face = faceOf(mesh, link);
    const other = mesh.linkOther[link];
    if (other < 0 && !isOpen(mesh, flow.pressure.condition, face)) continue;
    const rise = (other < 0 ? 0 : correction[other]) - own;
    const delta = mesh.delta[face];
    sum = addScaled(sum, delta, outward(mesh, link) * rise / dot(delta, delta));
    curvature += mesh.conductance[face] * rise;
  }
  const mobility = flow.mobility[cell];
  const viscosity = terms.diffusivity + (terms.turbulent ? terms.eddy[cell] : 0);
  flow.velocity.values[cell] = addScaled(flow.velocity.values[cell], along(fitOf(mesh, flow.velocity.fit, cell), sum), -mobility);
  flow.pressure.values[cell] += relaxation * own - distribution * viscosity * mobility * curvature / mesh.volume[cell];
}

/** Moves the fluxes along with a change of velocity that came from outside SIMPLE. */
export function shiftFlux(face: Int, mesh: Geometry, flow: Flow, change: FloatVecs): void {
  if (!isOpen(mesh, flow.pressure.condition, face)) return;
  flow.flux[face] += dot(mix(change[mesh.owner[face]], change[farCell(mesh, face)], mesh.share[face]), mesh.area[face]);
}

/** Fluxes for a velocity field that has none yet. */
export function interpolateFlux(face: Int, mesh: Geometry, flow: Flow): void {
  if (isOpen(mesh, flow.pressure.condition, face))
    flow.flux[face] = dot(faceVelocity(mesh, flow.velocity, face), mesh.area[face]);
}
