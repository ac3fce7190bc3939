// What ranks cost and gain, on this machine: agreement with one process, speed, messages, and a box too large for one.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cavity } from './flows/laminar.ts';
import { differences, flows, readSummary } from './mpi/flows.ts';
import { type Command, eddylineOnRanks, type Family, LAUNCHERS, nodeOnRanks } from './mpi/launch.ts';
import { resultsFolder } from './support/eddyline.ts';
import { chosen, execute, type Finished, requirePrograms } from './support/programs.ts';
import { printTable } from './support/table.ts';

const launch = ({ program, args, env }: Command, more = {}): Finished => execute(program, args, { env: { ...env, ...more } });

function solve(flow: unknown, ranks: number, family?: Family, env = {}): Finished & { out: string } {
  const [file, out] = [join(resultsFolder, 'case.json'), join(resultsFolder, String(ranks))];
  mkdirSync(resultsFolder, { recursive: true });
  writeFileSync(file, JSON.stringify(flow));
  return { ...launch(eddylineOnRanks(ranks, ['run', file, '--out', out, '--threads', '1', '--json'], family), env), out };
}

function agreement(name: string): void {
  const flow = flows[name]();
  const one = solve(flow, 1).out;
  const rows = [2, 3, 4, 8].map((ranks) => {
    const { out } = solve(flow, ranks);
    const gaps = Object.values(differences(one, out)).map((gap) => gap.toExponential(0));
    return [name, ranks, readSummary(out).iterations, readSummary(one).iterations, ...gaps];
  });
  printTable(['Flow', 'Ranks', 'Cycles', 'On one', 'Cells', 'Probes', 'Forces'], rows);
}

/** Of the whole command, and of a cycle after the first. */
function timesOf({ seconds, stderr }: Finished): number[] {
  const ends = stderr.split('\n').filter((line) => line.includes('"msg":"cycle"')).map((line) => JSON.parse(line).time / 1000);
  return [seconds, (ends.at(-1)! - ends[0]) / (ends.length - 1)];
}

function speed(): void {
  const flow = cavity(64, 3).ours();
  const runs: [string, Finished][] = [
    ['1 process', solve(flow, 1)], ['2 ranks, Open MPI', solve(flow, 2)], ['2 ranks, MPICH', solve(flow, 2, 'mpich')],
    ['2 ranks, MPICH, in pieces', solve(flow, 2, 'mpich', { EDDYLINE_WHOLE_CELLS: '0' })],
  ];
  const one = timesOf(runs[0][1]);
  printTable(['64³ cavity', 'Whole run, s', 'Gain', 'A cycle, s', 'Gain'], runs.map(([name, run]) =>
    [name, ...timesOf(run).flatMap((time, k) => [time.toPrecision(3), (one[k] / time).toFixed(2)])]));
}

function traffic(): void {
  const rows = [[64, 2], [32, 8], [64, 8]].map(([side, ranks]) => {
    const { stdout } = launch(nodeOnRanks(ranks, ['--import', 'tsx', join(import.meta.dirname, 'mpi', 'traffic.ts'), String(side)]));
    const { exchanges, messages, bytes, collectives, collectiveBytes } = JSON.parse(stdout) as Record<string, number>;
    return [`${side}³`, ranks, ...[exchanges, messages, bytes / 1e3, collectives, collectiveBytes / 1e3].map(Math.round)];
  });
  printTable(['Cavity', 'Ranks', 'Exchanges', 'Messages', 'kB sent', 'Collectives', 'kB in them'], rows);
}

function large(): void {
  const { seconds, out } = solve({ ...cavity(200, 3).ours(), output: { probes: { centre: [0.5, 0.5, 0.5] } } }, 4);
  const { cells, verdict, probes } = readSummary(out);
  console.log(`\n${cells} cells on 4 ranks, ${seconds.toFixed(0)} s. ${verdict} At the centre: ${JSON.stringify(probes.centre)}`);
}

const parts: Readonly<Record<string, () => void>> = {
  ...Object.fromEntries(Object.keys(flows).map((name) => [name, () => agreement(name)])), speed, traffic, large,
};

/** `large` needs 12 GB of memory, and runs only if it is named. */
export function run(args: string[]): void {
  requirePrograms({ [LAUNCHERS.openmpi]: 'openmpi-bin', [LAUNCHERS.mpich]: 'mpich' });
  for (const name of chosen(args, Object.keys(parts))) if (name !== 'large' || args.length > 0) parts[name]();
}
