// Holds a case against the schema, and says what is wrong with it in one message.
import type * as z from 'zod/mini';
import { InputError } from '../../kernels/errors.ts';
import { resolveLinearOptions } from '../../solver/linear/options.ts';
import { type CaseSettings, caseSchema } from './schema.ts';

type Issue = z.core.$ZodIssue;

const KINDS: Record<string, string> = {
  number: 'a finite number', string: 'text', boolean: 'true or false', array: 'a list, as in [1, 0]',
  record: 'a mapping, as in { name: value }',
};

const isWrongKind = (issues: Issue[]): boolean =>
  issues.every((issue) => issue.path.length === 0 && (issue.code === 'invalid_type' || issue.code === 'invalid_value'
    || (issue.code === 'invalid_union' && issue.errors.every(isWrongKind))));

/** Of a union's branches, the user meant the one that got past the kind of the value. */
function innermost(issues: Issue[]): Issue {
  // A misspelt key is also a missing one, and the misspelling is the better lead.
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  const meant = issue.code === 'invalid_union' ? issue.errors.find((branch) => !isWrongKind(branch)) : undefined;
  if (!meant) return issue;
  const inner = innermost(meant);
  return { ...inner, path: [...issue.path, ...inner.path] };
}

function expectedKinds(issue: Issue): string[] {
  if (issue.code === 'invalid_union') return issue.errors.flatMap(([first]) => expectedKinds(first));
  if (issue.code === 'invalid_value') return issue.values.map(String);
  return issue.code === 'invalid_type' ? [KINDS[issue.expected] ?? 'a mapping of keys'] : [];
}

function explain(issue: Issue): InputError {
  const place = [...issue.path, ...(issue.code === 'unrecognized_keys' ? issue.keys.slice(0, 1) : [])].join('.');
  const [problem, remedy] = issue.message.split('\n');
  if (remedy !== undefined) return new InputError(place, problem, remedy);
  const { input } = issue;
  const shown = typeof input === 'number' ? String(input) : JSON.stringify(input)?.slice(0, 60);
  const wanted = expectedKinds(issue).join(' or ').replace('number or text', 'number or an expression');
  const cause = input === undefined ? 'This key is missing.' : input === null ? 'This key has no value.' : `${shown} is the wrong kind of value.`;
  return new InputError(place, cause, `Give ${wanted}.`);
}

function refuseIf(wrong: unknown, place: string, problem: string, remedy: string): void {
  if (wrong) throw new InputError(place, problem, remedy);
}

function checkMesh({ file, box, ...fileKeys }: CaseSettings['mesh']): void {
  refuseIf((file === undefined) === (box === undefined), 'mesh', 'A mesh is either a file or a box.', 'Give one of mesh.file and mesh.box.');
  if (!box) return;
  for (const key of Object.keys(fileKeys)) refuseIf(true, `mesh.${key}`, 'This key is for a mesh file, not a box.', 'Remove it.');
  for (const key of ['cells', 'origin', 'grading'] as const) {
    const length = box[key]?.length ?? box.size.length;
    refuseIf(length !== box.size.length, `mesh.box.${key}`, `This has ${length} entries, but size has ${box.size.length}.`,
      'Give one per axis in both, with decimal points, never a decimal comma.');
  }
}

function checkPoisson(settings: CaseSettings): void {
  const flowKeys = [
    ...(['bodyForce', 'initial', 'exact'] as const).filter((key) => settings[key]),
    ...Object.keys(settings.solver ?? {}).filter((key) => !['tolerance', 'maxIterations', 'pressure'].includes(key)).map((key) => `solver.${key}`),
    ...(settings.output?.forces ? ['output.forces'] : []),
  ];
  refuseIf(flowKeys.length, flowKeys[0], 'This key is for flows, and the case is a Poisson problem.', 'Remove it.');
}

function checkBoundaries({ boundaries, poisson }: CaseSettings): void {
  const types = [...(poisson ? ['value', 'gradient'] : ['wall', 'inlet', 'outlet']), 'symmetry', 'empty', 'periodic'];
  for (const [key, boundary] of Object.entries(boundaries)) {
    refuseIf(!types.includes(boundary.type), `boundaries.${key}.type`,
      `${boundary.type} is not a condition of ${poisson ? 'a Poisson problem' : 'a flow'}.`, `Give one of: ${types.join(', ')}.`);
    refuseIf(boundary.type === 'inlet' && (boundary.velocity === undefined) === (boundary.flowRate === undefined),
      `boundaries.${key}`, 'An inlet has either a velocity or a flow rate.', 'Give one of velocity and flowRate.');
  }
}

/** Throws an InputError whose place is a case key. */
export function validateCase(written: unknown): CaseSettings {
  const parsed = caseSchema.safeParse(written, { reportInput: true });
  if (!parsed.success) throw explain(innermost(parsed.error.issues));
  const settings = parsed.data;
  refuseIf(!settings.fluid && !settings.poisson, 'fluid', 'This key is missing.', 'Add fluid: { viscosity: ... }, or poisson for a pressure problem.');
  refuseIf(settings.fluid && settings.poisson, 'poisson', 'A case is a flow or a Poisson problem, not both.', 'Remove fluid or poisson.');
  checkMesh(settings.mesh);
  checkBoundaries(settings);
  if (settings.solver?.pressure) resolveLinearOptions(settings.solver.pressure, { place: 'solver.pressure' });
  if (settings.poisson) checkPoisson(settings);
  for (const [name, force] of Object.entries(settings.output?.forces ?? {})) {
    refuseIf((force.velocity === undefined) !== (force.area === undefined), `output.forces.${name}`,
      'Coefficients need both a reference velocity and an area.', 'Give both, or neither for the force alone.');
  }
  return settings;
}
