// Least-squares gradients, weighted by inverse distance squared: exact for a linear field on any cell.
import { add, addScaled, along, dot, max, outer, scale, sqrt, sub, tensor, transform, vec, zeroLike } from '../../language.ts';
import type { Int, Ints, Real, Reals, Symmetrics, Tensor, Vec } from '../../language.ts';
import { boundaryJump, fitOf, FREE, normalStep, VALUE, type CellField } from './field.ts';
import { faceOf, outward, type Geometry } from './geometry.ts';

/** Work that a body force does between the ends of each face's delta: the rise in pressure that would balance it. */
export interface Forcing { readonly active: boolean; readonly rise: Reals }

/** A value is known at the face's centre; every other condition speaks of the normal. */
function boundaryStep(mesh: Geometry, condition: Int, face: Int): Vec {
  return condition === VALUE ? mesh.delta[face] : normalStep(mesh, face);
}

function overLength2(step: Vec): Vec {
  return scale(step, 1 / dot(step, step));
}

export function inverse(m: Tensor, dimension: Int): Tensor {
  const zz = dimension === 2 ? 1.0 : m.z.z;
  const first = vec(m.y.y * zz - m.z.y * m.z.y, m.z.x * m.z.y - m.y.x * zz, m.y.x * m.z.y - m.z.x * m.y.y);
  const yz = m.y.x * m.z.x - m.x.x * m.z.y;
  const adjugate = tensor(first, vec(first.y, m.x.x * zz - m.z.x * m.z.x, yz), vec(first.z, yz, m.x.x * m.y.y - m.y.x * m.y.x));
  return scale(adjugate, 1 / dot(m.x, first));
}

/** A cell's least-squares matrix from its neighbours alone. `ridge` is the weight of a zero gradient in every direction. */
function neighbourWeights(mesh: Geometry, cell: Int, ridge: Real): Tensor {
  let sum = scale(tensor(vec(1, 0, 0), vec(0, 1, 0), vec(0, 0, 1)), ridge);
  for (let link = mesh.linkStart[cell]; link < mesh.linkStart[cell + 1]; link++) {
    const delta = mesh.delta[faceOf(mesh, link)];
    if (mesh.linkOther[link] >= 0) sum = add(sum, outer(delta, overLength2(delta)));
  }
  return sum;
}

/** How far, squared, an inner cell's matrix is from a box's, which is twice the identity whatever its size and turn. */
export function departFromBox(cell: Int, mesh: Geometry, dimension: Int): Real {
  if (mesh.linkOther[mesh.linkStart[cell + 1] - 1] < 0) return 0;
  const excess = neighbourWeights(mesh, cell, -2);
  return dot(excess.x, excess.x) + dot(excess.y, excess.y) + (dimension === 3 ? dot(excess.z, excess.z) : 0);
}

export function fitInnerCell(cell: Int, mesh: Geometry, dimension: Int, ridge: Real, fit: Symmetrics): void {
  if (mesh.linkOther[mesh.linkStart[cell + 1] - 1] >= 0) fit[cell] = inverse(neighbourWeights(mesh, cell, ridge), dimension);
}

/**
 * Inverts the least-squares matrix of a boundary face's cell. Where the neighbours alone say too little about the normal of
 * a free boundary, as in a corner tetrahedron, a zero normal gradient tops its weight up to `leastWeight`.
 */
export function fitOuterCell(
  index: Int, mesh: Geometry, condition: Ints, dimension: Int, leastWeight: Real, ridge: Real, fit: Symmetrics,
): void {
  const cell = mesh.owner[mesh.internalFaces + index];
  let sum = neighbourWeights(mesh, cell, ridge);
  for (let link = mesh.linkStart[cell]; link < mesh.linkStart[cell + 1]; link++) {
    const face = faceOf(mesh, link);
    if (mesh.linkOther[link] >= 0 || condition[face - mesh.internalFaces] === FREE) continue;
    const step = boundaryStep(mesh, condition[face - mesh.internalFaces], face);
    sum = add(sum, outer(step, overLength2(step)));
  }
  const known = sum;
  for (let link = mesh.linkStart[cell]; link < mesh.linkStart[cell + 1]; link++) {
    const face = faceOf(mesh, link);
    if (mesh.linkOther[link] >= 0 || condition[face - mesh.internalFaces] !== FREE) continue;
    const step = normalStep(mesh, face);
    const normal = scale(step, 1 / sqrt(dot(step, step)));
    const padded = addScaled(known, tensor(vec(1, 0, 0), vec(0, 1, 0), vec(0, 0, 1)), 1e-4);
    const weight = 1 / dot(normal, along(inverse(padded, dimension), normal));
    sum = addScaled(sum, outer(normal, normal), max(leastWeight - weight, 0));
  }
  fit[index] = inverse(sum, dimension);
}

export function fieldGradient<T extends Real | Vec>(cell: Int, mesh: Geometry, field: CellField<T>): void {
  const own = field.values[cell];
  let sum = zeroLike(field.gradient[cell]);
  const end = mesh.linkStart[cell + 1];
  for (let link = mesh.linkStart[cell]; link < end; link++) {
    const face = faceOf(mesh, link);
    const other = mesh.linkOther[link];
    if (other >= 0) {
      const delta = mesh.delta[face];
      sum = add(sum, outer(sub(field.values[other], own), scale(delta, outward(mesh, link) / dot(delta, delta))));
    } else {
      const step = boundaryStep(mesh, field.condition[face - mesh.internalFaces], face);
      sum = add(sum, outer(boundaryJump(mesh, field, face, own), overLength2(step)));
    }
  }
  field.gradient[cell] = transform(sum, fitOf(mesh, field.fit, cell));
}

/** The pressure gradient less the body force. Taking the two together face by face lets a fluid rest exactly. */
export function pressureGradient(cell: Int, mesh: Geometry, pressure: CellField<Real>, force: Forcing): void {
  const own = pressure.values[cell];
  let sum = vec(0, 0, 0);
  const end = mesh.linkStart[cell + 1];
  for (let link = mesh.linkStart[cell]; link < end; link++) {
    const face = faceOf(mesh, link);
    const other = mesh.linkOther[link];
    if (other < 0 && pressure.condition[face - mesh.internalFaces] !== VALUE) continue;
    const far = other < 0 ? pressure.given[face - mesh.internalFaces] : pressure.values[other];
    const unbalanced = outward(mesh, link) * (far - own) - (force.active ? force.rise[face] : 0);
    const delta = mesh.delta[face];
    sum = addScaled(sum, delta, unbalanced / dot(delta, delta));
  }
  pressure.gradient[cell] = along(fitOf(mesh, pressure.fit, cell), sum);
}

/**
 * A tetrahedron's four neighbours barely determine a gradient, and corrections that use it feed short waves until
 * they blow up. A cell with fewer faces than a hexahedron takes the mean of its own and its neighbours' gradients.
 */
export function widenGradient<T extends Real | Vec>(cell: Int, mesh: Geometry, field: CellField<T>, compact: CellField<T>): void {
  const start = mesh.linkStart[cell];
  const end = mesh.linkStart[cell + 1];
  let sum = compact.gradient[cell];
  let count = 1;
  if (end - start < 6) {
    for (let link = start; link < end && mesh.linkOther[link] >= 0; link++) {
      sum = add(sum, compact.gradient[mesh.linkOther[link]]);
      count++;
    }
  }
  field.gradient[cell] = scale(sum, 1 / count);
}
