// The ranks as rank 0 sees them: something that solves a case. All else in a run is as it is for one process.
import type { Backend, DeviceChoice } from '../../kernels/backends.ts';
import type { HostDevice } from '../../kernels/device.ts';
import { InputError } from '../../kernels/errors.ts';
import type { World } from '../../kernels/mpi/node/world.ts';
import type { RunControl, Snapshot, Solution } from '../../solver/problem.ts';
import type { Setup } from '../setup.ts';
import type { Job, Order, Share } from './orders.ts';
import { leave, solveShare } from './rank.ts';
import { dealGrid } from './whole.ts';

export class Cluster {
  readonly ranks: number;
  /** For each rank, unless the user says otherwise. */
  readonly threads: number;
  /** Whether the other ranks are waiting for an order. */
  private waiting = true;

  constructor(private readonly world: World) {
    this.ranks = world.size;
    this.threads = world.cores;
  }

  /** Refuses what only one process can do. */
  choose({ settings, domain: { mesh } }: Setup, host: HostDevice, backend: Backend = 'auto'): DeviceChoice {
    const alone = 'or run without mpirun';
    if (backend !== 'auto' && backend !== 'cpu') {
      throw new InputError('--backend', `Ranks run on the CPU only, not on ${backend}.`, `Leave the option out, ${alone}.`);
    }
    if (settings.output?.pressureSystem) {
      throw new InputError('output.pressureSystem', 'No rank holds the whole pressure matrix.', `Leave the key out, ${alone}.`);
    }
    if (Object.keys(settings.solver?.pressure ?? {}).length > 0) {
      throw new InputError('solver.pressure', 'Only the default pressure solver works across ranks.', `Leave the key out, ${alone}.`);
    }
    if (mesh.cellCount < this.ranks) {
      throw new InputError('mesh', `${mesh.cellCount} cells cannot be shared between ${this.ranks} ranks.`, 'Start fewer ranks.');
    }
    return { device: host, backend: 'cpu', reason: `Running on the CPU, on ${this.ranks} ranks.` };
  }

  async solve(host: HostDevice & { threads?: number }, { settings, assignments, domain }: Setup, control: RunControl): Promise<Solution> {
    const callbacks = control as Record<string, unknown>;
    const job: Job = {
      kind: 'solve', settings, assignments, frame: domain.frame, meshDimension: domain.mesh.dimension, threads: host.threads ?? 1,
      pauses: Object.keys(control).filter((name) => typeof callbacks[name] === 'function' && name !== 'onNotice'),
    };
    this.order(job);
    const share = dealGrid(this.world, host, domain.grid, control.start);
    const solution = await solveShare(host, job, share, async (name, args, snapshot) => {
      this.waiting = true;
      await (callbacks[name] as (...given: unknown[]) => unknown)(...args.map((arg) => (arg === snapshot ? this.shared(share, snapshot) : arg)));
      const aborted = control.signal?.aborted ?? false;
      this.order({ kind: 'resume', aborted });
      return aborted;
    }, control);
    this.waiting = true;
    return { ...solution, ...this.shared(share, solution) };
  }

  /** Ends the other ranks: in good order if they are waiting, and otherwise by force. */
  end(exitCode: number): void {
    try {
      this.order({ kind: 'quit' });
      leave(this.world);
    } catch {
      this.world.abort(exitCode || 1);
    }
  }

  private order(order: Order): void {
    if (!this.waiting) throw new Error('The other ranks are in the middle of an order that failed.');
    this.waiting = false;
    this.world.broadcast(order);
  }

  private async ask<T>(order: Order, perform: () => Promise<T>): Promise<T> {
    this.order(order);
    const result = await perform();
    this.waiting = true;
    return result;
  }

  private shared(share: Share, own: Snapshot): Snapshot {
    return {
      fields: () => this.ask({ kind: 'fields' }, async () => share.fields(await own.fields())),
      state: () => this.ask({ kind: 'state' }, async () => share.state(await own.state())),
    };
  }
}
