import type { CommandModule, InferredOptionTypes, Options } from 'yargs';
import { linearChoices } from '../../solver/linear/options.ts';
import { backendOption, threadsOption } from '../options.ts';

const options = {
  out: { describe: 'Write the solution to this Matrix Market file', type: 'string', requiresArg: true },
  preconditioner: {
    describe: 'The approximate inverse', choices: linearChoices.preconditioner, defaultDescription: 'amg', requiresArg: true,
  },
  set: {
    describe: 'KEY=VALUE: any option of a case\'s solver.pressure; may be repeated', type: 'string', array: true,
    requiresArg: true,
  },
  tolerance: {
    describe: 'The residual to reach, relative to the right-hand side', type: 'number', defaultDescription: '1e-8',
    requiresArg: true,
  },
  'max-iterations': { describe: 'Give up after this many', type: 'number', defaultDescription: '10000', requiresArg: true },
  'block-size': {
    describe: 'How many consecutive rows are the unknowns of one node', type: 'number', defaultDescription: '1',
    requiresArg: true,
  },
  modes: {
    describe: 'A Matrix Market file whose columns are zero-energy modes, such as rigid motions', type: 'string',
    requiresArg: true,
  },
  backend: backendOption,
  threads: threadsOption,
  json: { describe: 'Print the result as JSON', type: 'boolean' },
} as const satisfies Record<string, Options>;

export type SolveArguments = Partial<InferredOptionTypes<typeof options>> & { matrix: string; rhs?: string };

export const solveCommand: CommandModule<object, SolveArguments> = {
  command: 'solve <matrix> [rhs]',
  describe: 'Solve a sparse symmetric system',
  builder: (yargs) => yargs
    .positional('matrix', { describe: 'A Matrix Market file', type: 'string', demandOption: true })
    .positional('rhs', { describe: 'A Matrix Market vector', type: 'string', defaultDescription: 'all ones' })
    .options(options)
    .example('$0 solve A.mtx b.mtx --out x.mtx', 'CG with algebraic multigrid')
    .example('$0 solve A.mtx --set smoother=chebyshev --set cycle=W', 'Other parts')
    .example('$0 solve K.mtx --block-size 3 --modes rigid.mtx', 'Elasticity'),
  handler: async (args) => (await import('../solve.ts')).solve(args),
};
