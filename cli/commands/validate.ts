import type { CommandModule, InferredOptionTypes, Options } from 'yargs';
import { backendOption, threadsOption } from '../options.ts';

const options = {
  long: { describe: 'Also run the validations that take long', type: 'boolean' },
  out: { describe: 'The folder for report.html', type: 'string', default: 'results/validation', requiresArg: true },
  backend: backendOption,
  threads: threadsOption,
  json: { describe: 'Print the checks as JSON', type: 'boolean' },
} as const satisfies Record<string, Options>;

export type ValidateArguments = InferredOptionTypes<typeof options> & { names: string[] };

export const validateCommand: CommandModule<object, ValidateArguments> = {
  command: 'validate [names..]',
  describe: 'Compare the solver with exact and published results',
  builder: (yargs) => yargs
    .positional('names', { describe: 'Which validations to run', type: 'string', array: true, default: [], defaultDescription: 'all' })
    .options(options)
    .example('$0 validate', 'All but the long ones')
    .example('$0 validate cavity cylinder', 'Two of them'),
  handler: async (args) => (await import('../validate.ts')).validate(args),
};
