// What sweeps and refinement studies share.
import { join } from 'node:path';
import { writeAtomic } from '../../postprocess/files.ts';
import { csvText } from '../../postprocess/text.ts';
import type { Continuation } from '../execute.ts';
import type { RunOptions, Summary } from '../options.ts';

export type StudyOptions = RunOptions & Pick<Continuation, 'onStart'> & { readonly out: string };
export type Cell = number | string | undefined;

export interface Study {
  readonly columns: string[];
  readonly rows: Cell[][];
  /** Whether every run was made, and converged. */
  readonly converged: boolean;
  readonly verdict: string;
  readonly file: string;
}

/** The numbers of a run that a study follows, named as in summary.json. */
export function quantities({ forces, probes, patches, error }: Summary, dimension: number): Map<string, number> {
  const found = new Map<string, number>();
  const add = (name: string, value: number | readonly number[] | undefined): void => {
    if (typeof value === 'number') found.set(name, value);
    else value?.slice(0, dimension).forEach((component, axis) => found.set(`${name}.${'xyz'[axis]}`, component));
  };
  for (const [name, { force, cd, cl }] of Object.entries(forces)) {
    for (const [key, value] of Object.entries({ cd, cl, force })) add(`forces.${name}.${key}`, value);
  }
  for (const [name, values] of Object.entries(probes)) {
    for (const [key, value] of Object.entries(values)) add(`probes.${name}.${key}`, value);
  }
  for (const [name, { flowRate, meanPressure }] of Object.entries(patches)) {
    if (!flowRate) continue;
    add(`patches.${name}.flowRate`, flowRate);
    add(`patches.${name}.meanPressure`, meanPressure);
  }
  add('error.l2', error?.l2);
  return found;
}

export function writeTable(out: string, name: string, columns: string[], rows: Cell[][]): string {
  const file = join(out, name);
  const line = (row: Cell[]): string => `${row.map((cell) => (typeof cell === 'string' ? csvText(cell) : cell)).join(',')}\n`;
  writeAtomic(file, [columns, ...rows].map(line).join(''));
  return file;
}
