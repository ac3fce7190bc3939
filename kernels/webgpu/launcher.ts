import type { DeviceArray } from '../device.ts';
import type { Queue } from './queue.ts';
import { finish, groupSize, maxPartials, type Program, type Reduction } from './wgsl.ts';

/** The most values that one kernel may return. */
export const maxResults = 64;
/** Each thread of a reduction takes this many items before more workgroups, and a second dispatch, are worth having. */
const itemsPerThread = 8;

export interface Totals { readonly how: Reduction; readonly results: number; readonly into: DeviceArray<'reals'> }

/** Shapes launches into dispatches. Each call takes the number of arguments that were just put in the queue's `words`. */
export class Launcher {
  /** @param partials Room for `maxResults * maxPartials` reals. */
  constructor(private readonly queue: Queue, private readonly partials: DeviceArray<'reals'>) {}

  pack(...args: (DeviceArray | boolean)[]): number {
    args.forEach((arg, k) => (this.queue.words[k] = typeof arg === 'boolean' ? Number(arg) : arg.offset / 4));
    return args.length;
  }

  run(program: Program, count: number, argumentCount: number): void {
    this.queue.dispatch(program, { groups: Math.ceil(count / groupSize), count }, argumentCount);
  }

  reduce(program: Program, { how, results, into }: Totals, count: number, argumentCount: number): void {
    if (results > maxResults) throw new RangeError(`${program.name} returns more than ${maxResults} values.`);
    const groups = Math.min(Math.max(Math.ceil(count / (groupSize * itemsPerThread)), 1), maxPartials);
    const output = into.offset / 4;
    this.queue.dispatch(program, { groups, count, output: groups === 1 ? output : this.partials.offset / 4 }, argumentCount);
    if (groups > 1) this.queue.dispatch(finish[how], { groups: results, count: groups, output }, this.pack(this.partials));
  }
}
