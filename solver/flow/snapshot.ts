// Reads a flow back from its device, and puts a stored one there.
import { slice, type Device, type DeviceArray } from '../../kernels/device.ts';
import { boundaryDiffusion, boundaryPressures, boundaryValues } from '../../kernels/portable/flow/boundary.ts';
import type { Fields, SolvedField, SolverState } from '../problem.ts';
import { centreClosedRegions } from './closed-regions.ts';
import { boundaryCount } from './conditions.ts';
import type { FlowModel } from './model.ts';
import { sampleCells } from './sampling.ts';
import type { Variable } from './variable.ts';

type Numbers = Float64Array | Float32Array;

export const readFirst = (device: Device, array: DeviceArray, length: number): Promise<Numbers> =>
  device.read(slice(device, array, 0, length)) as Promise<Numbers>;

/** Reads what `fill` writes for each boundary face. */
export async function readBoundary<V extends Variable>(variable: V, fill: (out: V['field']['values']) => void): Promise<Numbers> {
  const { device, grid } = variable.on;
  const out = variable.allocateValues(boundaryCount(grid));
  fill(out);
  const numbers = await readFirst(device, out, out.length);
  device.free(out);
  return numbers;
}

export async function readVariable(variable: Variable): Promise<SolvedField> {
  const { field, components, on: { device, grid, geometry } } = variable;
  variable.updateGradient();
  return {
    components,
    cells: await readFirst(device, field.values, grid.cellCount),
    gradient: await readFirst(device, field.gradient, grid.cellCount),
    boundary: await readBoundary(variable, (out) => device.run(boundaryValues, out.length, geometry, field, out)),
  };
}

async function readPressure({ device, grid, level, problem, pressureLevel }: FlowModel): Promise<SolvedField> {
  const { pressure, flow, on: { geometry }, continuity: { closed } } = level;
  level.updatePressureGradient();
  const cells = await readFirst(device, flow.pressure.values, grid.cellCount);
  const gradient = await readFirst(device, flow.pressure.gradient, grid.cellCount);
  const boundary = await readBoundary(pressure, (out) => device.run(boundaryPressures, out.length, geometry, flow.pressure, flow.force, out));
  if (problem.bodyForce) sampleCells(grid, problem.bodyForce, 0, 'bodyForce').forEach((force, k) => (gradient[k] += force));
  if (pressureLevel !== 0) for (const values of [cells, boundary]) values.forEach((p, k) => (values[k] = p + pressureLevel));
  const means = centreClosedRegions(grid, closed, cells);
  if (closed) boundary.forEach((p, index) => (boundary[index] = p - (means[closed.regionOf[grid.owner[grid.internalFaceCount + index]]] ?? 0)));
  return { components: 1, cells, gradient, boundary };
}

export async function readFields(model: FlowModel): Promise<Fields> {
  const { device, grid, level: { velocity, momentum, flow, on } } = model;
  const values = { U: await readVariable(velocity), p: await readPressure(model) };
  return {
    values,
    boundaryFlux: await device.read(slice(device, flow.flux, grid.internalFaceCount, boundaryCount(grid))) as Numbers,
    viscousForce: await readBoundary(velocity, (out) => device.run(boundaryDiffusion, out.length, on.geometry, velocity.field, momentum.terms, out)),
  };
}

export async function readDouble(device: Device, array: DeviceArray, length: number): Promise<Float64Array> {
  const numbers = await readFirst(device, array, length);
  return numbers instanceof Float64Array ? numbers : Float64Array.from(numbers);
}

/** Pressure is stored as the solver holds it, beside the level that it is measured from. */
export async function readState({ device, grid, level, pressureLevel }: FlowModel, numbers: SolverState['numbers']): Promise<SolverState> {
  const cells: Record<string, Float64Array> = {};
  for (const { name, field } of level.variables) cells[name] = await readDouble(device, field.values, grid.cellCount);
  return { numbers: { ...numbers, pressureLevel }, cells, faces: { flux: await readDouble(device, level.flow.flux, grid.faceCount) } };
}

/** What the state lacks keeps its initial values. */
export function restoreState(model: FlowModel, { numbers, cells, faces }: SolverState): void {
  const { device, level } = model;
  const shift = (numbers.pressureLevel ?? model.pressureLevel) - model.pressureLevel;
  for (const variable of level.variables) {
    const stored = cells[variable.name];
    if (stored) device.write(variable.field.values, variable === level.pressure ? stored.map((p) => p + shift) : stored);
  }
  if (faces.flux) model.restoreFlux(faces.flux);
  else model.deriveFlux();
}
