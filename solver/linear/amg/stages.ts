// Coarsening as named stages that combine freely: strength, aggregates, prolongator, Galerkin product.
import type { Device } from '../../../kernels/device.ts';
import { markNegativeCouplings, scaleByLargestCoupling } from '../../../kernels/portable/linear/aggregation.ts';
import {
  countTentativeRow, fillTentativeRow, formProlongatorSmoother, markLargeCouplings, scaleByDiagonal,
} from '../../../kernels/portable/linear/stages.ts';
import type { Level } from '../interface.ts';
import type { ResolvedOptions } from '../options.ts';
import { aggregateAroundSet } from '../parallel/independent-set.ts';
import { scanToTotal } from '../parallel/primitives.ts';
import { jacobiWeight, scaledSpectralRadius } from '../parts/spectrum.ts';
import { freeSparse, type SparseMatrix } from '../sparse.ts';
import { coarsenBlocks, minimiseScalarEnergy } from './blocks.ts';
import {
  aggregateInOrder, inheritFloating, PROLONGATOR_WEIGHT, shrinksEnough, type Aggregates, type Coarsened, type Coarsening, type StrongGraph,
} from './coarsening.ts';
import { deviceWorkshop, hostWorkshop, type Workshop } from './workshop.ts';

const strengthKernels = {
  largest: [scaleByLargestCoupling, markNegativeCouplings],
  diagonal: [scaleByDiagonal, markLargeCouplings],
} as const;

export function measureStrength(device: Device, graph: SparseMatrix, measure: ResolvedOptions['strength'], threshold: number): StrongGraph {
  const [findScale, mark] = strengthKernels[measure];
  const { rows } = graph;
  const [scale, state, strength] = [device.allocate('floats', rows), device.allocate('ints', rows), device.allocate('floats', graph.index.length)];
  device.run(findScale, rows, graph, scale, state);
  device.run(mark, rows, graph, scale, threshold, strength);
  device.free(scale);
  return { graph, strength, state };
}

async function tentativeProlongator(device: Device, { count, aggregate }: Aggregates): Promise<SparseMatrix> {
  const rows = aggregate.length;
  const start = device.allocate('ints', rows + 1);
  device.run(countTentativeRow, rows, aggregate, start);
  const entries = await scanToTotal(device, start);
  const tentative = { rows, columns: count, start, index: device.allocate('ints', entries), value: device.allocate('reals', entries) };
  device.run(fillTentativeRow, rows, aggregate, tentative);
  return tentative;
}

async function scalarProlongator(
  fine: Level, workshop: Workshop, strong: StrongGraph, aggregates: Aggregates, options: ResolvedOptions,
): Promise<SparseMatrix> {
  const { device } = workshop;
  if (options.prolongator === 'energy') return minimiseScalarEnergy(fine, strong, aggregates, options.energySteps);
  const tentative = await tentativeProlongator(device, aggregates);
  if (options.prolongator === 'tentative') return tentative;
  const { graph, strength } = strong;
  const filtered = options.prolongator === 'filtered';
  const weight = filtered ? PROLONGATOR_WEIGHT : jacobiWeight(await scaledSpectralRadius(fine));
  const smoother = { ...graph, value: device.allocate('reals', graph.value.length) };
  device.run(formProlongatorSmoother, graph.rows, graph, strength, filtered, weight, smoother);
  const smoothed = await workshop.multiply(smoother, tentative);
  device.free(smoother.value);
  freeSparse(device, tentative);
  return smoothed;
}

export function stagedCoarsening(options: ResolvedOptions): Coarsening {
  return async (fine, depth) => {
    const { host } = fine.device;
    const workshop = options.setup === 'device' ? deviceWorkshop(fine.device, fine.sparse) : hostWorkshop(host, fine.sparse);
    const { device } = workshop;
    const threshold = options.threshold * options.thresholdDecay ** depth;
    const aggregate = async (strong: StrongGraph): Promise<Aggregates> =>
      options.aggregation === 'mis2' ? aggregateAroundSet(device, strong) : aggregateInOrder(host, strong, options.strength === 'largest');
    if (fine.modes) return coarsenBlocks(fine, fine.modes, threshold, aggregate, options);

    const strong = measureStrength(device, workshop.matrix, options.strength, threshold);
    const aggregates = await aggregate(strong);
    let coarsened: Coarsened | undefined;
    if (shrinksEnough(fine.sparse.rows, aggregates.count)) {
      const { prolongator, restrictor, product } = await workshop.project(await scalarProlongator(fine, workshop, strong, aggregates, options));
      const membership = await device.read(aggregates.aggregate) as Int32Array;
      coarsened = { prolongator, restrictor, coarse: inheritFloating(host, fine, membership, product) };
    }
    device.free(strong.strength, strong.state, aggregates.aggregate);
    workshop.release();
    return coarsened;
  };
}
