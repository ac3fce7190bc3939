// What ranks cost and gain, on this machine: agreement with one process, speed, messages, and a box too large for one.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cavity } from './flows/laminar.ts';
import { cyclesOf, differences, flows, readSummary } from './mpi/flows.ts';
import { type Command, eddylineOnRanks, type Family, LAUNCHERS, nodeOnRanks } from './mpi/launch.ts';
import { resultsFolder } from './support/eddyline.ts';
import { chosen, execute, type Finished, requirePrograms } from './support/programs.ts';
import { printTable } from './support/table.ts';

const launch = ({ program, args, env }: Command): Finished => execute(program, args, { env });

function solve(flow: unknown, ranks: number, family?: Family, bound?: boolean): Finished & { out: string } {
  const [file, out] = [join(resultsFolder, 'case.json'), join(resultsFolder, String(ranks))];
  mkdirSync(resultsFolder, { recursive: true });
  writeFileSync(file, JSON.stringify(flow));
  return { ...launch(eddylineOnRanks(ranks, ['run', file, '--out', out, '--threads', '1', '--json'], family, bound)), out };
}

function agreement(name: string): void {
  const flow = flows[name]();
  const one = solve(flow, 1).out;
  const rows = [2, 3, 4, 8].map((ranks) => {
    const { out } = solve(flow, ranks);
    const gaps = Object.values(differences(one, out)).map((gap) => gap.toExponential(0));
    return [name, ranks, cyclesOf(out), cyclesOf(one), ...gaps];
  });
  printTable(['Flow', 'Ranks', 'Cycles', 'On one', 'Cells', 'Probes', 'Forces'], rows);
}

/** Launches take turns, so that all meet the machine's slow spells. Within a turn, a run reuses the last one's memory. */
const [TURNS, RUNS_PER_TURN] = [5, 3];

/** The seconds of the whole command, and of its three parts: to the end of the first cycle, the other cycles, and the rest. */
function timesOf(flow: unknown, ...how: [number, Family?, boolean?]): number[] {
  const start = Date.now();
  const { seconds, stderr } = solve(flow, ...how);
  const ends = stderr.split('\n').filter((line) => line.includes('"msg":"cycle"')).map((line) => (JSON.parse(line).time - start) / 1000);
  return [seconds, ends[0], ends.at(-1)! - ends[0], seconds - ends.at(-1)!];
}

function speed(): void {
  const flow = cavity(64, 3).ours();
  const launches: [name: string, ranks: number, family?: Family, bound?: boolean][] = [
    ['Open MPI, 1 rank', 1, 'openmpi', true], ['Open MPI, 2 ranks', 2, 'openmpi', true],
    ['MPICH, 1 rank', 1, 'mpich', true], ['MPICH, 2 ranks', 2, 'mpich', true], ['No launcher, 1 thread', 1],
  ];
  const runs = launches.map((): number[][] => []);
  for (let turn = 0; turn < TURNS; turn++) {
    launches.forEach(([, ...how], k) => runs[k].push(...Array.from({ length: RUNS_PER_TURN }, () => timesOf(flow, ...how))));
  }
  for (const times of runs) times.sort((a, b) => a[0] - b[0]);
  const [least, median] = [runs.map((times) => times[0][0]), runs.map((times) => times[times.length >> 1][0])];
  const gain = (times: number[], of: number, over: number): string => (launches[of][1] > 1 ? (times[over] / times[of]).toFixed(2) : '');
  printTable(
    ['64³ cavity', 'Least, s', 'Start', 'Cycles', 'End', 'Over 1 rank', 'Over no launcher', 'Median, s', 'Over 1 rank', 'Over no launcher'],
    launches.map(([name], k) => [
      name, ...runs[k][0].map((time) => time.toFixed(2)), gain(least, k, k - 1), gain(least, k, launches.length - 1),
      median[k].toFixed(2), gain(median, k, k - 1), gain(median, k, launches.length - 1),
    ]),
  );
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
