// From a user's options to the parts that they name.
import type { Device } from '../../../kernels/device.ts';
import { smoothedAggregation, type Coarsening } from '../amg/coarsening.ts';
import { createMultigrid } from '../amg/multigrid.ts';
import { stagedCoarsening } from '../amg/stages.ts';
import type { PreconditionerFactory } from '../interface.ts';
import { resolveLinearOptions, type LinearOptions, type ResolvedOptions } from '../options.ts';
import { defaultRecipe, type Recipe } from '../recipe.ts';
import { createIncompleteCholesky } from './incomplete-cholesky.ts';
import { clusteredOrder, cuthillMcKeeOrder } from './ordering.ts';
import { createPlainSell } from './plain-sell.ts';
import { createIdentity, createJacobiPreconditioner, createRuiz, smootherAsPreconditioner } from './preconditioners.ts';
import { chooseSmoother } from './smoothers.ts';
import { createStationary } from './stationary.ts';

function chooseCoarsening(options: ResolvedOptions): Coarsening {
  const usual = resolveLinearOptions({}, { place: 'defaults' });
  const stages = ['strength', 'threshold', 'thresholdDecay', 'aggregation', 'prolongator', 'setup'] as const;
  return stages.every((key) => options[key] === usual[key]) ? smoothedAggregation : stagedCoarsening(options);
}

const preconditioners: Record<ResolvedOptions['preconditioner'], (options: ResolvedOptions) => PreconditionerFactory> = {
  amg: (options) => (level) => createMultigrid(level, {
    coarsening: chooseCoarsening(options), smoother: chooseSmoother(options), visits: options.cycle === 'W' ? 2 : 1,
  }),
  none: () => createIdentity,
  jacobi: () => createJacobiPreconditioner,
  ruiz: () => createRuiz,
  incompleteCholesky: () => createIncompleteCholesky,
  smoother: (options) => smootherAsPreconditioner(chooseSmoother(options)),
};

const orderings: Record<ResolvedOptions['ordering'], (options: ResolvedOptions) => Recipe['order']> = {
  given: () => undefined,
  cuthillMcKee: () => cuthillMcKeeOrder,
  clustered: ({ blockRows }) => (graph) => clusteredOrder(graph, blockRows),
};

export function assembleRecipe(device: Device, given: LinearOptions, place: string, hasModes: boolean): Recipe {
  const options = resolveLinearOptions(given, { place, hasModes, onGpu: device.backend === 'webgpu' });
  return {
    product: options.format === 'sell' ? createPlainSell : defaultRecipe.product,
    method: options.method === 'stationary' ? createStationary : defaultRecipe.method,
    preconditioner: preconditioners[options.preconditioner](options),
    order: orderings[options.ordering](options),
  };
}
