// Whether this process is one of several that mpirun, mpiexec or srun started. Every run asks, so this loads nothing.
type Environment = Readonly<Record<string, string | undefined>>;

export interface Launch {
  /** Which family of libraries speaks the launcher's protocol, where it tells. */
  readonly family?: 'openmpi' | 'mpich';
  /** A PMIx launcher does not say. */
  readonly size?: number;
  /** Whether this is the first process on its machine, as far as the launcher tells. */
  readonly first: boolean;
  /** Whether srun shows no sign of an MPI plug-in. Only a library that is built into Slurm then finds the other tasks. */
  readonly bare?: boolean;
}

/** The first that is set decides: mpirun inside a Slurm job inherits Slurm's variables too. */
const LAUNCHERS: readonly { family?: Launch['family']; mark: string; size?: string; places: readonly string[] }[] = [
  { family: 'openmpi', mark: 'OMPI_COMM_WORLD_SIZE', size: 'OMPI_COMM_WORLD_SIZE', places: ['OMPI_COMM_WORLD_LOCAL_RANK'] },
  { family: 'mpich', mark: 'PMI_SIZE', size: 'PMI_SIZE', places: ['MPI_LOCALRANKID', 'SLURM_LOCALID', 'PMI_RANK'] },
  // A batch script has SLURM_NTASKS too, but only the tasks of srun have this.
  { mark: 'SLURM_STEP_NUM_TASKS', size: 'SLURM_STEP_NUM_TASKS', places: ['SLURM_LOCALID'] },
  { mark: 'PMIX_RANK', places: ['PMIX_RANK'] },
];

export function findLaunch(environment: Environment): Launch | undefined {
  const launcher = LAUNCHERS.find(({ mark }) => environment[mark]);
  if (!launcher) return undefined;
  const size = launcher.size === undefined ? undefined : Number(environment[launcher.size]);
  if (size === 1) return undefined;
  const place = launcher.places.map((name) => environment[name]).find(Boolean) ?? '0';
  const bare = !launcher.family && !Object.keys(environment).some((name) => /^PMIX?_(RANK|CONTROL_PORT)$/.test(name));
  return { family: launcher.family, size, first: place === '0', ...(bare && { bare }) };
}
