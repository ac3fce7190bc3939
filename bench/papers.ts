// The tables of the four papers behind solver/linear, with our figures beside theirs.
import { createCpuDevice } from '../kernels/cpu/device.ts';
import { bell } from './papers/bell.ts';
import { mandel } from './papers/mandel.ts';
import { vanek } from './papers/vanek.ts';
import { wikberg } from './papers/wikberg.ts';
import { chosen } from './support/programs.ts';

const papers = { vanek, bell, mandel, wikberg };

export async function run(args: string[]): Promise<void> {
  const names = chosen(args, Object.keys(papers)) as (keyof typeof papers)[];
  const device = createCpuDevice({ threads: 2 });
  try {
    for (const name of names) await papers[name](device);
  } finally {
    await device.dispose();
  }
}
