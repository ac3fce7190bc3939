import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { findLaunch } from '../../../kernels/mpi/launcher.ts';
import { scratch } from '../../cases/support.ts';
import { PROGRAM, start } from '../../cli/program.ts';

test('a plain shell, a batch script and a launch of one are no launch', () => {
  expect(findLaunch({})).toBeUndefined();
  expect(findLaunch({ SLURM_NTASKS: '64', SLURM_PROCID: '0', SLURM_LOCALID: '0' })).toBeUndefined();
  expect(findLaunch({ OMPI_COMM_WORLD_SIZE: '1', PMIX_RANK: '0', SLURM_STEP_NUM_TASKS: '4' })).toBeUndefined();
  expect(findLaunch({ SLURM_STEP_NUM_TASKS: '1', PMIX_RANK: '0' })).toBeUndefined();
});

test('each launcher is known by its variables, and mpirun wins over the Slurm step that started its daemons', () => {
  expect(findLaunch({ OMPI_COMM_WORLD_SIZE: '8', OMPI_COMM_WORLD_LOCAL_RANK: '0', SLURM_STEP_NUM_TASKS: '2' }))
    .toEqual({ family: 'openmpi', size: 8, first: true });
  expect(findLaunch({ PMI_SIZE: '4', PMI_RANK: '3', MPI_LOCALRANKID: '1' })).toEqual({ family: 'mpich', size: 4, first: false });
  expect(findLaunch({ SLURM_STEP_NUM_TASKS: '256', SLURM_LOCALID: '5', PMIX_RANK: '69' })).toEqual({ size: 256, first: false });
  expect(findLaunch({ PMIX_RANK: '2' })).toEqual({ first: false });
});

test('srun without an MPI plug-in is told from srun with one', () => {
  const task = { SLURM_STEP_NUM_TASKS: '2', SLURM_LOCALID: '0' };
  const plugIns = [{}, { PMIX_RANK: '0' }, { PMI_SIZE: '2', PMI_RANK: '0' }];
  expect(plugIns.map((marks) => findLaunch({ ...task, ...marks })!.bare)).toEqual([true, undefined, undefined]);
});

test('without a library every copy stops, one says why, and none writes', async () => {
  const folder = scratch();
  const [first, second] = await Promise.all(['0', '1'].map((rank) => start(process.execPath, [PROGRAM, 'run', 'cavity'], folder, {
    ...process.env, PMI_SIZE: '2', PMI_RANK: rank, EDDYLINE_MPI: `${folder}/libmpi.so`,
  }).ended));
  expect([first.code, second.code, second.stderr]).toEqual([1, 1, '']);
  expect(first.stderr).toMatch(/^error: Several processes were started, but they cannot share the run: .*\n$/);
  expect(readdirSync(folder)).toEqual([]);
});
