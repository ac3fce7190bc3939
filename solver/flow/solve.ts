import type { Device } from '../../kernels/device.ts';
import type { Grid } from '../../mesh/grid.ts';
import type { FlowProblem, FlowSettings, RunControl, Solution } from '../problem.ts';
import { FlowModel } from './model.ts';
import { solveSteady } from './steady.ts';

export async function solveFlow(
  device: Device, grid: Grid, problem: FlowProblem, settings: FlowSettings = {}, control: RunControl = {},
): Promise<Solution> {
  return solveSteady(new FlowModel(device, grid, problem, settings), settings, control);
}
