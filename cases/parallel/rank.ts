// What every rank does, and the life of those that follow rank 0.
import { createCpuDevice } from '../../kernels/cpu/device.ts';
import type { HostDevice } from '../../kernels/device.ts';
import type { World } from '../../kernels/mpi/node/world.ts';
import type { RunControl, Snapshot, Solution } from '../../solver/problem.ts';
import { solve } from '../solve.ts';
import { type BoxOrder, BoxShare } from './box-share.ts';
import { type Job, type Order, problemOn, type Share } from './orders.ts';
import { receiveGrid } from './whole.ts';

/** Called in place of one of RunControl's callbacks. Gives whether the run is to stop. */
type Pause = (name: string, args: unknown[], snapshot: Snapshot) => Promise<boolean>;

const isSnapshot = (value: unknown): value is Snapshot => typeof (value as Snapshot | undefined)?.fields === 'function';

/** The solver hears of a stop only in a pause, and so in the same cycle on every rank. */
export async function solveShare(
  host: HostDevice, job: Job, share: Share, pause: Pause, control: RunControl = {},
): Promise<Solution> {
  const { grid, start } = share;
  const stop = new AbortController();
  const callbacks = job.pauses.map((name) => [name, async (...args: unknown[]) => {
    if (await pause(name, args, args.find(isSnapshot)!)) stop.abort();
  }]);
  const solution = await solve(host, grid, problemOn(share, job).problem, job.settings, {
    onNotice: control.onNotice, ...Object.fromEntries(callbacks), start, signal: stop.signal,
  });
  const { trouble } = solution;
  const cells = share.cells(trouble?.cells ?? []);
  return { ...solution, trouble: trouble && { ...trouble, cells } };
}

/** The last step of every rank. The sum lets rank 0 hear of a failure, which MPI's own ending would wait on for ever. */
export function leave(world: World): void {
  world.combine('sum', new Float64Array(1));
  world.close();
}

function nextOrder(world: World): Order {
  const order = world.broadcast<Order>();
  if (order.kind !== 'quit') return order;
  leave(world);
  process.exit(0);
}

/** Answers questions about a state, and gives the first order that is none. */
async function answer(world: World, share: Share, snapshot: Snapshot): Promise<Order> {
  for (;;) {
    const order = nextOrder(world);
    if (order.kind === 'fields' || order.kind === 'probedFields') share[order.kind](await snapshot.fields());
    else if (order.kind === 'state') share.state(await snapshot.state());
    else if (order.kind === 'solve' || order.kind === 'resume') return order;
    else share.answer!(order as BoxOrder);
  }
}

async function work(world: World, job: Job): Promise<Order> {
  const host = createCpuDevice({ threads: job.threads });
  const share = job.pieces ? new BoxShare(world, host, job) : receiveGrid(world, host);
  const solution = await solveShare(host, job, share, async (_name, _args, snapshot) => {
    const order = await answer(world, share, snapshot);
    return order.kind === 'resume' && order.aborted;
  });
  const next = await answer(world, share, solution);
  await host.dispose();
  return next;
}

/** Ends the process when rank 0 says so. */
export async function follow(world: World): Promise<never> {
  // A scheduler warns every rank, and rank 0 needs them all to write the state.
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => undefined);
  try {
    for (let order = nextOrder(world); ;) order = await work(world, order as Job);
  } catch (error) {
    return world.fail(error);
  }
}
