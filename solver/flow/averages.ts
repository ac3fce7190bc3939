import type { Real, Vec } from '../../kernels/language.ts';
import { FREE, GRADIENT } from '../../kernels/portable/flow/field.ts';
import { updateMean } from '../../kernels/portable/flow/time.ts';
import type { SolvedField, SolverState } from '../problem.ts';
import type { FlowModel } from './model.ts';
import { centrePressure, readVariable, restoreValues } from './snapshot.ts';
import { Variable } from './variable.ts';

/** The mean in time of each field. */
export class Averages {
  readonly means: readonly Variable[];

  /** @param span The time that the means cover so far. */
  constructor(private readonly model: FlowModel, public span: number) {
    this.means = model.variables.map(({ name, on, components, conditions: { condition, given }, level }) => {
      const conditions = { condition: condition.map((kind) => (kind === FREE ? GRADIENT : kind)), given };
      return Object.assign(new Variable<Real | Vec>(`${name}Mean`, on, components, conditions), { level });
    });
  }

  /** Takes in the step that led from `old` to the present values. */
  add(old: readonly Variable['field']['values'][], step: number): void {
    const { device, variables } = this.model;
    this.span += step;
    this.means.forEach(({ field: mean }, k) => {
      const { values, given } = variables[k].field;
      device.run(updateMean, values.length, values, old[k], step / this.span, mean.values);
      device.run(updateMean, given.length, given, given, step / this.span, mean.given);
    });
  }

  restore(state: SolverState): void {
    this.means.forEach((mean, k) => {
      const variable = this.model.variables[k];
      if (!restoreValues(variable, state, mean.name, mean.field.values))
        this.model.device.copy(variable.field.values, mean.field.values);
    });
  }

  async read(): Promise<Record<string, SolvedField>> {
    const fields: Record<string, SolvedField> = {};
    for (const mean of this.span > 0 ? this.means : []) fields[mean.name] = await readVariable(mean);
    if (fields.pMean) centrePressure(this.model, fields.pMean);
    return fields;
  }
}
