import { join } from 'node:path';
import { InputError } from '../../kernels/errors.ts';
import { boxCounts } from '../../mesh/box.ts';
import { isAligned } from '../../mesh/frame.ts';
import { checkMemory } from '../../solver/flow/memory.ts';
import type { CompletedRun } from '../execute.ts';
import { type Case, type CaseSource, loadCase } from '../load.ts';
import { runCase } from '../run.ts';
import { gridConvergence, type Three } from './convergence.ts';
import { type Cell, quantities, type Study, type StudyOptions, writeTable } from './study.ts';

const RATIO = 1.5;
const LEAST_RATIO = 1.1;
/** The case's own mesh is the middle one. */
const LEVELS = [['coarse', RATIO], ['medium', 1], ['fine', 1 / RATIO]] as const;
/** Differences between meshes are small, so the iteration error must be smaller still. */
const FLOW_TOLERANCE = 1e-7;

function resized(original: Case, level: string, sizeFactor: number): Case {
  const { settings } = original;
  const { box } = settings.mesh;
  const mesh = box
    ? { box: { ...box, cells: box.cells.map((count) => (count === 1 ? 1 : Math.max(2, Math.round(count / sizeFactor)))) } }
    : { ...settings.mesh, sizeFactor: sizeFactor * (settings.mesh.sizeFactor ?? 1) };
  const solver = settings.poisson ? settings.solver : { tolerance: FLOW_TOLERANCE, ...settings.solver };
  return { ...original, name: `${original.name}, ${level}`, settings: { ...settings, mesh, solver } };
}

function checkRefinable({ settings: { mesh, output, exact, poisson } }: Case): void {
  if (!mesh.box && !/\.geo$/i.test(mesh.file!)) {
    throw new InputError('--refine', 'Only a box or a .geo script can be refined.', 'For ready-made meshes, use --sweep mesh=coarse.msh,fine.msh.');
  }
  if (Object.keys({ ...output?.probes, ...output?.forces }).length === 0 && !exact && poisson?.exact === undefined) {
    throw new InputError('--refine', 'The case has no force or probe to follow.', 'Add one under output.probes or output.forces.');
  }
}

/** The size below which a change in each kind of quantity is only iteration error. */
function noiseOf(name: string, { summary, solverFields: { values } }: CompletedRun): number {
  const [kind, ...rest] = name.split('.');
  const field = kind === 'probes' ? Object.keys(values).find((key) => rest.slice(-2).includes(key)) : undefined;
  const largest = (numbers: ArrayLike<number>): number => Float64Array.from(numbers).reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  let scale = 0;
  if (field) scale = largest(values[field].cells);
  else if (kind === 'patches') scale = name.endsWith('.flowRate') ? largest(Object.values(summary.patches).map(({ flowRate = 0 }) => flowRate)) : largest(values.p.cells);
  else if (kind === 'forces') {
    const { force, cd = 0, cl = 0 } = Object.entries(summary.forces).findLast(([key]) => name.startsWith(`forces.${key}.`))![1];
    scale = largest(/\.c[dl]$/.test(name) ? [cd, cl] : force);
  }
  return 10 * Math.max(summary.iterationError ?? 0, FLOW_TOLERANCE) * scale;
}

/** Runs a case on three meshes, and tells how far each force and probe is from its value on an infinitely fine one. */
export async function refine(source: CaseSource, options: StudyOptions): Promise<Study> {
  const original = loadCase(source, options);
  checkRefinable(original);
  const cases = LEVELS.map(([level, sizeFactor]) => resized(original, level, sizeFactor));
  const finestBox = cases[2].settings.mesh.box;
  if (finestBox) checkMemory(boxCounts(finestBox), '--refine');

  const runs: { cells: number; size: number; converged: boolean; values: Map<string, number> }[] = [];
  let noise = new Map<string, number>();
  for (const [index, loaded] of cases.entries()) {
    const run = await runCase(loaded, { ...options, out: join(options.out, LEVELS[index][0]) });
    const { summary: { cells, converged, verdict }, domain: { grid, frame } } = run;
    const refinedAxes = finestBox?.cells.filter((count) => count > 1).length ?? grid.dimension;
    const size = cells ** (-1 / refinedAxes);
    if (index > 0 && !(runs[index - 1].size / size >= LEAST_RATIO)) {
      throw new InputError('--refine', `The meshes have ${runs[index - 1].cells} and ${cells} cells, too alike to compare.`,
        finestBox ? 'Give the box more cells.' : 'Gmsh does not scale fixed (transfinite) counts: make them a parameter, and use --sweep mesh.parameters.NAME=...');
    }
    const values = quantities(run.summary, isAligned(frame) ? grid.dimension : 3);
    runs.push({ cells, size, converged, values });
    if (index === 2) noise = new Map([...values.keys()].map((name) => [name, noiseOf(name, run)]));
    if (!converged) options.onNotice?.(verdict);
    if (options.signal?.aborted) break;
  }

  const converged = runs.length === 3 && runs.every((run) => run.converged);
  const perLevel = (value: (run: (typeof runs)[number]) => Cell): Cell[] => LEVELS.map((_, index) => runs[index] && value(runs[index]));
  const rows = [...runs[0].values.keys()].map((name): Cell[] => {
    const values = perLevel((run) => run.values.get(name));
    if (!converged || values.includes(undefined)) return [name, ...values, undefined, undefined, undefined, converged ? undefined : 'not converged'];
    const { order, extrapolated, gci, behaviour } = gridConvergence(perLevel((run) => run.size) as unknown as Three, values as unknown as Three, noise.get(name));
    // An error's own limit is zero, so its order needs no extrapolation.
    if (name === 'error.l2' && behaviour === 'monotone') {
      return [name, ...values, Math.log(Number(values[1]) / Number(values[2])) / Math.log(runs[1].size / runs[2].size), undefined, undefined, behaviour];
    }
    return [name, ...values, order, extrapolated, gci && 100 * gci, behaviour];
  });
  rows.unshift(['cells', ...perLevel((run) => run.cells), ...Array<Cell>(4).fill(undefined)]);
  const columns = ['quantity', ...LEVELS.map(([level]) => level), 'order', 'extrapolated', 'gciPercent', 'behaviour'];
  const verdict = converged ? 'Every run converged. The index (GCI) is the uncertainty of the fine value.' : 'Not converged on every mesh, so no order is given.';
  return { columns, rows, converged, verdict, file: writeTable(options.out, 'refinement.csv', columns, rows) };
}
