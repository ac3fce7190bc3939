import type { DeviceArray } from '../../kernels/device.ts';
import { assemblePressure } from '../../kernels/portable/flow/simple.ts';
import { createMatrix, type SellMatrix } from '../../kernels/sell.ts';
import type { DeviceGrid } from '../../mesh/device-grid.ts';
import { createAmgCg, type CgSolver } from '../linear/amg-cg.ts';
import { closedRegions, type ClosedRegions } from './closed-regions.ts';

/** -div(mobility grad p) = -div(flux), for the flow's pressure correction and for a Poisson problem. */
export class PressureEquation {
  readonly matrix: SellMatrix;
  readonly rightSide: DeviceArray<'floats'>;
  readonly closed: ClosedRegions | undefined;
  readonly solver: CgSolver;

  constructor(private readonly on: DeviceGrid, condition: Int32Array) {
    this.matrix = createMatrix(on.device, on.pattern);
    this.rightSide = on.device.allocate('floats', on.grid.cellCount);
    this.closed = closedRegions(on.grid, condition);
    this.solver = createAmgCg(on.device, this.matrix, { floating: this.closed?.regionOf });
  }

  assemble(condition: DeviceArray<'ints'>, mobility: DeviceArray<'reals'>, flux: DeviceArray<'reals'>, unit: number): void {
    const { device, grid, geometry } = this.on;
    device.run(assemblePressure, grid.cellCount, geometry, condition, mobility, flux, unit, this.matrix.slots, this.rightSide);
  }
}
