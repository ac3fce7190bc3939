// Under an MPI launcher, rank 0 is the command line, whatever the command. The other ranks only help it to solve.
import type { Cluster } from '../cases/parallel/cluster.ts';
import type { Launch } from '../kernels/mpi/launcher.ts';
import { joinWorld, type World } from '../kernels/mpi/node/world.ts';
import { EXIT } from './failure.ts';
import { print, STDERR } from './terminal.ts';

/** A launcher ends the job when one process fails, so the silent ones let the first on their machine speak. */
const SILENCE_MILLISECONDS = 1000;

async function joinOrLeave(launch: Launch): Promise<World> {
  // Said beforehand, because Open MPI ends the process when it cannot start.
  if (launch.bare && launch.first) print(STDERR, 'note: srun has loaded no MPI plug-in. If MPI does not start, use srun --mpi=pmix, or for MPICH --mpi=pmi2.\n');
  try {
    return joinWorld(launch);
  } catch (error) {
    if (launch.first) throw error;
    await new Promise((resolve) => setTimeout(resolve, SILENCE_MILLISECONDS));
    process.exit(EXIT.fault);
  }
}

/** Returns on rank 0 only. */
export async function joinRanks(launch: Launch): Promise<Cluster> {
  const world = await joinOrLeave(launch);
  if (world.rank > 0) return (await import('../cases/parallel/rank.ts')).follow(world);
  const cluster = new (await import('../cases/parallel/cluster.ts')).Cluster(world);
  process.once('exit', (code) => {
    cluster.end(code);
    // At once: Node's own tidying could unload the library under threads that it has left behind.
    process.exit(code);
  });
  return cluster;
}
