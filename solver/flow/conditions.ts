// Turns the conditions of patches into numbers for each boundary face.
import { FREE, GRADIENT, OUTFLOW, SLIP, VALUE } from '../../kernels/portable/flow/field.ts';
import { overAll } from '../../kernels/team.ts';
import type { Agglomeration } from '../../mesh/agglomerate.ts';
import type { Grid, Patch } from '../../mesh/grid.ts';
import type { FlowCondition, ScalarCondition } from '../problem.ts';
import { faceArea, pointOnFace, sample } from './sampling.ts';

/** One field's conditions, counted from the first boundary face. */
export interface FaceConditions { readonly condition: Int32Array; readonly given: Float64Array }

export interface FlowConditions {
  readonly velocity: FaceConditions;
  readonly pressure: FaceConditions;
  /** Out through each face whose flux is given; zero at an outlet. */
  readonly flux: Float64Array;
  /** The walls whose given velocity points through them by more than faceting explains. */
  readonly piercedWalls: Set<string>;
}

/** On the flat faces of a turning cylinder, this share of the velocity may be normal. */
const FACETING_SHARE = 0.25;

const VELOCITY_AND_PRESSURE = { wall: [VALUE, FREE], inlet: [VALUE, FREE], outlet: [OUTFLOW, VALUE], symmetry: [SLIP, GRADIENT] };

export const boundaryCount = (grid: Grid): number => grid.faceCount - grid.internalFaceCount;

export function blankConditions(grid: Grid, components: number): FaceConditions {
  return { condition: new Int32Array(boundaryCount(grid)), given: new Float64Array(components * boundaryCount(grid)) };
}

/** Calls `visit` with each face of a patch, and its index among the boundary faces. */
export function forFaces(grid: Grid, patch: Patch, visit: (face: number, index: number) => void): void {
  for (let face = patch.start; face < patch.start + patch.count; face++) visit(face, face - grid.internalFaceCount);
}

export function fillPatch(grid: Grid, patch: Patch, values: Int32Array | Float64Array, value: number): void {
  values.fill(value, patch.start - grid.internalFaceCount, patch.start + patch.count - grid.internalFaceCount);
}

/** The integral over a patch of a number per boundary face. */
function integratePatch(grid: Grid, patch: Patch, valueAt: (index: number) => number = () => 1): number {
  let total = 0;
  forFaces(grid, patch, (face, index) => (total += valueAt(index) * faceArea(grid, face)));
  return overAll(grid.halo, 'sum', total)[0];
}

export function scalarConditions(grid: Grid, conditions: readonly ScalarCondition[], time: number, key = 'value'): FaceConditions {
  const faces = blankConditions(grid, 1);
  grid.patches.forEach((patch, k) => {
    const { type, value } = conditions[k];
    const place = `boundaries.${patch.name}.${key}`;
    fillPatch(grid, patch, faces.condition, type === 'value' ? VALUE : GRADIENT);
    if (value !== 0) {
      forFaces(grid, patch, (face, index) => (faces.given[index] = sample(value, pointOnFace(grid, face), time, place)));
    }
  });
  return faces;
}

function setVelocity(grid: Grid, patch: Patch, inlet: FlowCondition & { type: 'inlet' | 'wall' }, time: number, faces: FlowConditions): void {
  const { dimension, area } = grid;
  const { given } = faces.velocity;
  const velocity = 'flowRate' in inlet ? undefined : inlet.velocity;
  const place = `boundaries.${patch.name}.${velocity ? 'velocity' : 'flowRate'}`;
  if (inlet.type === 'wall' && !velocity) return;
  const inflow = 'flowRate' in inlet ? sample(inlet.flowRate, [0, 0, 0], time, place) / integratePatch(grid, patch) : 0;
  forFaces(grid, patch, (face, index) => {
    const point = pointOnFace(grid, face);
    const size = faceArea(grid, face);
    if (size === 0) return;
    let normalSpeed = 0;
    for (let axis = 0; axis < dimension; axis++) {
      const normal = area[face * dimension + axis] / size;
      given[index * dimension + axis] = velocity ? sample(velocity[axis], point, time, place) : -inflow * normal;
      normalSpeed += given[index * dimension + axis] * normal;
    }
    const speed = inlet.type === 'wall' ? Math.hypot(...given.subarray(index * dimension, (index + 1) * dimension)) : Infinity;
    if (Math.abs(normalSpeed) > FACETING_SHARE * speed) faces.piercedWalls.add(patch.name);
    if (inlet.type === 'inlet') faces.flux[index] = normalSpeed * size;
    // A wall moves along itself only.
    else for (let axis = 0; axis < dimension; axis++) {
      given[index * dimension + axis] -= normalSpeed * area[face * dimension + axis] / size;
    }
  });
}

/**
 * Fluid that comes back in through an outlet brings no momentum, which keeps a run stable. Where only pressures
 * drive the flow, though, every outlet but the lowest is there to feed it.
 */
function openFeedingOutlets(grid: Grid, conditions: readonly FlowCondition[], faces: FlowConditions): void {
  const outlets = grid.patches.filter((_, k) => conditions[k].type === 'outlet');
  if (outlets.length < 2 || conditions.some(({ type }) => type === 'inlet')) return;
  const pressures = outlets.map((patch) =>
    integratePatch(grid, patch, (index) => faces.pressure.given[index]) / integratePatch(grid, patch));
  const [lowest, highest] = [Math.min(...pressures), Math.max(...pressures)];
  outlets.forEach((patch, k) => {
    if (pressures[k] - lowest > 1e-12 * Math.max(-lowest, highest)) fillPatch(grid, patch, faces.velocity.condition, GRADIENT);
  });
}

export function flowConditions(grid: Grid, conditions: readonly FlowCondition[], time: number): FlowConditions {
  const faces = {
    velocity: blankConditions(grid, grid.dimension), pressure: blankConditions(grid, 1),
    flux: new Float64Array(boundaryCount(grid)), piercedWalls: new Set<string>(),
  };
  grid.patches.forEach((patch, k) => {
    const condition = conditions[k];
    fillPatch(grid, patch, faces.velocity.condition, VELOCITY_AND_PRESSURE[condition.type][0]);
    fillPatch(grid, patch, faces.pressure.condition, VELOCITY_AND_PRESSURE[condition.type][1]);
    if (condition.type === 'wall' || condition.type === 'inlet') setVelocity(grid, patch, condition, time, faces);
    if (condition.type !== 'outlet') return;
    forFaces(grid, patch, (face, index) => {
      faces.pressure.given[index] = sample(condition.pressure, pointOnFace(grid, face), time, `boundaries.${patch.name}.pressure`);
    });
  });
  openFeedingOutlets(grid, conditions, faces);
  return faces;
}

/** A coarse face takes its parts' condition, and their mean by area. */
export function coarsenConditions(
  fine: Grid, { grid, boundaryParent, replica }: Agglomeration, faces: FaceConditions, components: number,
): FaceConditions {
  const coarse = blankConditions(grid, components);
  const total = new Float64Array(boundaryCount(grid));
  for (let index = 0; index < boundaryParent.length; index++) {
    const parent = boundaryParent[index];
    const size = faceArea(fine, fine.internalFaceCount + index);
    coarse.condition[parent] = faces.condition[index];
    total[parent] += size;
    for (let c = 0; c < components; c++) coarse.given[parent * components + c] += size * faces.given[index * components + c];
  }
  for (let k = 0; k < coarse.given.length; k++) coarse.given[k] /= total[Math.floor(k / components)] || 1;
  if (!replica) return coarse;
  const kinds = Float64Array.from(coarse.condition);
  for (const values of [kinds, coarse.given]) replica.completeBySum(values);
  return { condition: Int32Array.from(kinds), given: coarse.given };
}
