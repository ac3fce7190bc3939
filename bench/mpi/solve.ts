import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { resultsFolder } from '../support/eddyline.ts';
import { execute, type Finished } from '../support/programs.ts';
import { type Command, eddylineOnRanks, type Family } from './launch.ts';

export const launch = ({ program, args, env }: Command): Finished => execute(program, args, { env });

/** Writes a case, and gives the arguments that run it on one thread a rank. */
export function runArguments(flow: unknown, out: string): string[] {
  const file = join(resultsFolder, 'case.json');
  mkdirSync(resultsFolder, { recursive: true });
  writeFileSync(file, JSON.stringify(flow));
  return ['run', file, '--threads', '1', '--json', '--out', out];
}

export function solve(flow: unknown, ranks: number, family?: Family, bound?: boolean): Finished & { out: string } {
  const out = join(resultsFolder, String(ranks));
  return { ...launch(eddylineOnRanks(ranks, runArguments(flow, out), family, bound)), out };
}
