import { ownProcessMemory } from '../kernels/cpu/node/pages.ts';
import { findLaunch } from '../kernels/mpi/launcher.ts';
import { plainRunArguments } from './commands/run.ts';
import { describeFailure, printable } from './failure.ts';
import { launched } from './launched.ts';
import { print, STDERR } from './terminal.ts';

async function main(args: string[]): Promise<void> {
  ownProcessMemory();
  const launch = findLaunch(process.env);
  if (launch) launched.cluster = await (await import('./ranks.ts')).joinRanks(launch);
  const run = plainRunArguments(args);
  if (run) await (await import('./run.ts')).run(run);
  else await (await import('./parser.ts')).dispatch(args);
}

main(process.argv.slice(2)).catch((error: unknown) => {
  const { message, exitCode } = describeFailure(error);
  print(STDERR, `error: ${printable(message)}\n`);
  process.exitCode = exitCode;
});
