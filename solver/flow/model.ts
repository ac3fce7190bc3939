import { slice, type Device } from '../../kernels/device.ts';
import { VALUE } from '../../kernels/portable/flow/field.ts';
import { interpolateFlux } from '../../kernels/portable/flow/simple.ts';
import { placeGrid } from '../../mesh/device-grid.ts';
import type { Grid } from '../../mesh/grid.ts';
import type { FlowProblem, FlowSettings } from '../problem.ts';
import { balanceInflow } from './closed-regions.ts';
import { boundaryCount, flowConditions, type FlowConditions } from './conditions.ts';
import { FlowLevel } from './level.ts';
import { extent, largestMagnitude, sampleCells, sampleWork } from './sampling.ts';

/** A flow problem on a device: the finest level, with what the user gave applied to it. */
export class FlowModel {
  readonly level: FlowLevel;
  /** The solver works with pressure less this, so that an outlet at 1e5 costs no precision. */
  readonly pressureLevel: number;
  readonly length: number;
  /** The largest speed on a boundary. */
  boundarySpeed = 0;
  /** Roughly the speed that the conditions and forces could cause. */
  readonly speed: number;
  private boundaryFlux: Float64Array;

  constructor(readonly device: Device, readonly grid: Grid, readonly problem: FlowProblem, settings: FlowSettings) {
    const conditions = flowConditions(grid, problem.conditions, 0);
    this.pressureLevel = conditions.pressure.given[conditions.pressure.condition.indexOf(VALUE)] ?? 0;
    this.lowerPressure(conditions);
    this.level = new FlowLevel(placeGrid(device, grid), {
      viscosity: problem.viscosity, convection: settings.convection ?? 'linearUpwind', momentumSolver: settings.momentum ?? 'smoother',
      pressureSolver: settings.pressure, velocity: conditions.velocity, pressure: conditions.pressure, forced: problem.bodyForce !== undefined, sourced: false,
    });
    this.boundaryFlux = this.balanced(conditions, 0);
    this.length = extent(grid);
    const force = problem.bodyForce ? largestMagnitude(sampleCells(grid, problem.bodyForce, 0, 'bodyForce')) : 0;
    const head = force * this.length + largestMagnitude(conditions.pressure.given);
    const initial = problem.initial?.velocity ? largestMagnitude(sampleCells(grid, problem.initial.velocity, 0, 'initial.velocity')) : 0;
    const driven = Math.min(Math.sqrt(head), head * this.length / problem.viscosity);
    this.speed = Math.max(this.boundarySpeed, initial, driven) || problem.viscosity / this.length;
  }

  /** Brings the rows of every matrix near to one. */
  get unit(): number {
    return 1 / ((this.speed + this.problem.viscosity / this.length) * this.length ** (this.grid.dimension - 1));
  }

  /** Sets the body force on any level. */
  applyForce({ on, flow }: FlowLevel, time: number): void {
    if (this.problem.bodyForce) this.device.write(flow.force.rise, sampleWork(on.grid, this.problem.bodyForce, time, 'bodyForce'));
  }

  /** Puts the flow in its initial state. */
  reset(): void {
    const { device, grid, level: { velocity, pressure } } = this;
    const initial = this.problem.initial ?? {};
    if (initial.velocity) device.write(velocity.field.values, sampleCells(grid, initial.velocity, 0, 'initial.velocity'));
    else device.clear(velocity.field.values);
    if (!initial.pressure) device.clear(pressure.field.values);
    else device.write(pressure.field.values, sampleCells(grid, [initial.pressure], 0, 'initial.pressure').map((p) => p - this.pressureLevel));
    this.deriveFlux();
  }

  /** Fluxes from the velocity alone. */
  deriveFlux(): void {
    const { device, grid, level } = this;
    device.write(slice(device, level.flow.flux, grid.internalFaceCount, boundaryCount(grid)), this.boundaryFlux);
    if (level.on.geometry.skewed) level.velocity.updateGradient();
    device.run(interpolateFlux, grid.faceCount, level.on.geometry, level.flow);
  }

  /** Takes stored fluxes, but for those that the conditions give. */
  restoreFlux(stored: Float64Array): void {
    const flux = stored.slice();
    this.level.pressure.conditions.condition.forEach((condition, index) => {
      if (condition !== VALUE) flux[this.grid.internalFaceCount + index] = this.boundaryFlux[index];
    });
    this.device.write(this.level.flow.flux, flux);
  }

  private lowerPressure({ pressure }: FlowConditions): void {
    if (this.pressureLevel !== 0) pressure.condition.forEach((kind, index) => (pressure.given[index] -= kind === VALUE ? this.pressureLevel : 0));
  }

  private balanced({ flux, velocity }: FlowConditions, time: number): Float64Array {
    const { closed } = this.level.continuity;
    if (closed) balanceInflow(this.grid, closed, this.problem.conditions, time, flux);
    this.boundarySpeed = largestMagnitude(velocity.given);
    return flux;
  }
}
