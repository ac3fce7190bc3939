// The `output` section of a case, checked against the mesh and put in the postprocessor's terms.
import type { Domain } from '../mesh/domain.ts';
import type { Grid } from '../mesh/grid.ts';
import type { OutputRequest } from '../postprocess/outputs.ts';
import { findPatches } from './boundaries.ts';
import type { CaseSettings } from './file/schema.ts';
import type { Inputs } from './inputs.ts';
import { mapValues } from './records.ts';

const LINE_POINTS = 101;

/** The patches of each force, by name. */
export function forcePatches({ output }: CaseSettings, grid: Grid): Record<string, string[]> {
  const names = grid.patches.map(({ name }) => name);
  return mapValues(output?.forces ?? {}, ({ patches }, name) => {
    const key = `output.forces.${name}`;
    return [...new Set((patches ?? [name]).flatMap((pattern) => findPatches(pattern, names, patches ? `${key}.patches` : key)))];
  });
}

export function outputRequest(settings: CaseSettings, { grid }: Domain, inputs: Inputs): OutputRequest {
  const { output = {} } = settings, patches = forcePatches(settings, grid);
  const checked = <T extends number[] | undefined>(vector: T, key: string): T => vector && inputs.checked(vector, key);
  return {
    probes: mapValues(output.probes ?? {}, (point, name) => checked(point, `output.probes.${name}`)),
    lines: mapValues(output.lines ?? {}, ({ from, to, points = LINE_POINTS }, name) =>
      ({ from: checked(from, `output.lines.${name}.from`), to: checked(to, `output.lines.${name}.to`), points })),
    forces: mapValues(output.forces ?? {}, (force, name) => {
      const key = `output.forces.${name}`;
      checked(force.dragDirection, `${key}.dragDirection`);
      checked(force.liftDirection, `${key}.liftDirection`);
      return { ...force, patches: patches[name] };
    }),
    slices: output.slices,
  };
}
