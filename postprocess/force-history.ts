// The forces of a steady run, cycle by cycle.
import { type Vector3, vectorToWorld } from '../mesh/frame.ts';
import type { PatchForce } from '../solver/problem.ts';
import { mean, vectorAt } from './geometry.ts';
import { forceEntries } from './history.ts';
import { combineForce, type ForceMeasures, type OutputPlan } from './outputs.ts';
import type { Table } from './table.ts';

const PARTS = ['pressureX', 'pressureY', 'pressureZ', 'viscousX', 'viscousY', 'viscousZ'];

function extremes(values: readonly number[]): [number, number] {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

function vectorExtremes(vectors: readonly Vector3[]): [Vector3, Vector3] {
  const [x, y, z] = [0, 1, 2].map((axis) => extremes(vectors.map((vector) => vector[axis])));
  return [[x[0], y[0], z[0]], [x[1], y[1], z[1]]];
}

/** As a table it holds each force's two parts and no coefficients, so a restart may change their references. */
export class ForceHistory implements Table {
  readonly columns: readonly string[];
  readonly rows: number[][];

  /** @param earlier The history of the run that this one continues. A force that it lacks has NaN in its rows. */
  constructor(private readonly plan: OutputPlan, earlier: Table = { columns: [], rows: [] }) {
    this.columns = ['iteration', ...plan.forces.flatMap(({ name }) => PARTS.map((part) => `${name}.${part}`))];
    const places = this.columns.map((column) => earlier.columns.indexOf(column));
    this.rows = places.some((place) => place > 0) ? earlier.rows.map((row) => places.map((place) => row[place] ?? NaN)) : [];
  }

  /** @param forces In the plan's order, and the grid's axes. */
  add(iteration: number, forces: readonly PatchForce[]): void {
    const inWorld = ([x, y, z]: readonly number[]): Vector3 => vectorToWorld(this.plan.domain.frame, x, y, z);
    this.rows.push([iteration, ...forces.flatMap(({ pressure, viscous }) => [...inWorld(pressure), ...inWorld(viscous)])]);
  }

  /** The forces after the last cycle. */
  latest(): Record<string, ForceMeasures> {
    return this.forcesIn(this.rows.at(-1)!);
  }

  /** With the columns that an unsteady run's history has. Nothing if no force was followed. */
  table(): Table | undefined {
    if (this.rows.length === 0) return undefined;
    return {
      columns: ['iteration', ...forceEntries(this.latest()).map(([column]) => column)],
      rows: this.rows.map((row) => [row[0], ...forceEntries(this.forcesIn(row)).map(([, value]) => value)]),
    };
  }

  /** Each force's mean and range over the last cycles. One of which those hold no value is left out. */
  means(cycles: number): Record<string, ForceMeasures> {
    const last = this.rows.at(-1)?.[0] ?? 0;
    const recent = this.rows.filter(([iteration]) => iteration > last - cycles).map((row) => this.forcesIn(row));
    return Object.fromEntries(this.plan.forces.flatMap((planned) => {
      const samples = recent.map((forces) => forces[planned.name]).filter(({ force }) => force.every(Number.isFinite));
      if (samples.length === 0) return [];
      const [force, pressure, viscous] = (['force', 'pressure', 'viscous'] as const).map((key) => samples.map((each) => each[key]));
      const range = {
        force: vectorExtremes(force), pressure: vectorExtremes(pressure), viscous: vectorExtremes(viscous),
        ...(planned.scale !== undefined && {
          cd: extremes(samples.map(({ cd }) => cd!)), cl: extremes(samples.map(({ cl }) => cl!)),
        }),
      };
      return [[planned.name, { ...combineForce(planned, mean(pressure), mean(viscous)), range }]];
    }));
  }

  private forcesIn(row: readonly number[]): Record<string, ForceMeasures> {
    const parts = row.slice(1);
    return Object.fromEntries(this.plan.forces.map((planned, k) =>
      [planned.name, combineForce(planned, vectorAt(parts, 2 * k, 3), vectorAt(parts, 2 * k + 1, 3))]));
  }
}
