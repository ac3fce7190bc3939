import type { DeviceArray, OnDevice } from '../../kernels/device.ts';
import type { Real, Vec } from '../../kernels/language.ts';
import { pressureGradient } from '../../kernels/portable/flow/gradient.ts';
import { assembleMomentum, correctCell, correctFlux, predictFlux, shiftFlux, type Flow } from '../../kernels/portable/flow/simple.ts';
import type { Stepping } from '../../kernels/portable/flow/transport.ts';
import type { DeviceGrid } from '../../mesh/device-grid.ts';
import type { Effort } from '../linear/interface.ts';
import type { LinearOptions } from '../linear/options.ts';
import type { Convection } from '../problem.ts';
import type { FaceConditions } from './conditions.ts';
import { PressureEquation } from './pressure.ts';
import { Transport } from './transport.ts';
import { Variable } from './variable.ts';

/** How an iteration is taken. None of it changes the converged answer. */
export interface Scheme {
  readonly stepping: Stepping;
  /** SIMPLEC, or plain SIMPLE. */
  readonly consistent: boolean;
  readonly pressureRelaxation: number;
  /** See `correctCell`. */
  readonly distribution: number;
  readonly pressureEffort: Effort;
}

export interface LevelPhysics {
  readonly viscosity: number;
  readonly convection: Convection;
  readonly momentumSolver: 'smoother' | 'bicgstab';
  readonly pressureSolver?: LinearOptions;
  readonly velocity: FaceConditions;
  readonly pressure: FaceConditions;
  readonly forced: boolean;
  /** Whether the equations take sources: on a coarse level, and in time. */
  readonly sourced: boolean;
}

/** The flow on one grid, and the SIMPLE iteration. */
export class FlowLevel {
  readonly velocity: Variable<Vec>;
  readonly pressure: Variable<Real>;
  readonly momentum: Transport<Vec>;
  readonly continuity: PressureEquation;
  readonly flow: OnDevice<Flow>;

  constructor(readonly on: DeviceGrid, readonly physics: LevelPhysics) {
    const { device, grid } = on;
    const { viscosity, convection, momentumSolver, forced, sourced } = physics;
    const perCell = (): DeviceArray<'reals'> => device.allocate('reals', grid.cellCount + grid.ghostCount);
    const perFace = (needed: boolean): DeviceArray<'reals'> => device.allocate('reals', needed ? grid.faceCount : 0);
    this.velocity = new Variable<Vec>('U', on, grid.dimension, physics.velocity);
    this.pressure = new Variable<Real>('p', on, 1, physics.pressure);
    this.momentum = new Transport(this.velocity, { convection, diffusivity: viscosity, solver: momentumSolver, sourced });
    this.continuity = new PressureEquation(on, physics.pressure.condition, physics.pressureSolver);
    this.flow = {
      velocity: this.velocity.field, pressure: this.pressure.field, force: { active: forced, rise: perFace(forced) },
      flux: perFace(true), timeScale: perCell(), mobility: perCell(), fluxSourced: sourced, fluxSource: perFace(sourced),
    };
  }

  get variables(): Variable[] {
    return [this.velocity, this.pressure];
  }

  get transports(): Transport[] {
    return [this.momentum];
  }

  /** One SIMPLE iteration. With `assembled`, the momentum equation already stands for the present state. */
  iterate(scheme: Scheme, assembled = false): void {
    const { device, geometry, grid: { cellCount, faceCount } } = this.on;
    const { flow, momentum, continuity, pressure: { correction } } = this;

    // div(flux U) - div(viscosity grad U) = force - grad p
    if (!assembled) this.assemble(scheme);
    momentum.solve();

    // flux = U . area, by Rhie-Chow
    device.run(predictFlux, faceCount, geometry, flow, scheme.stepping);

    // div(mobility grad p') = div(flux)
    this.assembleContinuity(scheme);
    continuity.solve(correction, scheme.pressureEffort);

    // flux -= mobility grad p' . area;  U -= mobility grad p';  p += p'
    device.run(correctFlux, faceCount, geometry, flow, correction);
    device.run(correctCell, cellCount, geometry, flow, correction, momentum.matrix.slots, scheme.pressureRelaxation, scheme.distribution);
  }

  /** The momentum equation's matrix and residual. */
  assemble({ stepping, consistent }: Scheme): void {
    const { device, geometry, grid } = this.on;
    const { flow, momentum } = this;
    this.updatePressureGradient();
    momentum.prepare();
    device.run(assembleMomentum, grid.cellCount, geometry, flow, momentum.terms, stepping, consistent, momentum.matrix.slots, momentum.residual);
  }

  updatePressureGradient(): void {
    this.on.device.run(pressureGradient, this.on.grid.cellCount, this.on.geometry, this.flow.pressure, this.flow.force);
  }

  assembleContinuity({ stepping }: Scheme): void {
    this.continuity.assemble(this.flow.pressure.condition, this.flow.mobility, this.flow.flux, stepping.unit);
  }

  /** Builds the pressure preconditioner for the present state, and leaves the momentum equation assembled. */
  async setUp(scheme: Scheme): Promise<void> {
    this.assemble(scheme);
    this.assembleContinuity(scheme);
    await this.continuity.setUp();
  }

  /** Moves the fluxes along with a change of velocity that was left in its `correction`. */
  followVelocity(): void {
    this.on.device.run(shiftFlux, this.on.grid.faceCount, this.on.geometry, this.flow, this.velocity.correction);
  }
}
