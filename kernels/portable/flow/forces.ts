// The sums that make up the force on some patches.
import { scale } from '../../language.ts';
import type { Int, Ints, Real, Reals, Vecs } from '../../language.ts';
import type { Geometry } from './geometry.ts';

/** The force of the pressure on a boundary face, and then the viscous one. `first` counts from the first boundary face. */
export function faceForce(offset: Int, mesh: Geometry, first: Int, pressure: Reals, viscous: Vecs): Real[] {
  const index = first + offset;
  const push = scale(mesh.area[mesh.internalFaces + index], pressure[index]);
  const friction = viscous[index];
  return [push.x, push.y, push.z, friction.x, friction.y, friction.z];
}

/** A cell's part in the force of its closed region's mean pressure. `areaPerVolume` has an entry for each region. */
export function meanPressureForce(cell: Int, mesh: Geometry, pressure: Reals, regionOf: Ints, areaPerVolume: Vecs): Real[] {
  const region = regionOf[cell];
  const push = scale(areaPerVolume[region < 0 ? 0 : region], region < 0 ? 0.0 : mesh.volume[cell] * pressure[cell]);
  return [push.x, push.y, push.z];
}
