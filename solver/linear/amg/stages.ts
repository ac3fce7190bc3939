// Coarsening as named stages that combine freely: strength, aggregates, prolongator, Galerkin product.
import type { Device, HostDevice } from '../../../kernels/device.ts';
import {
  balanceFloatingRow, countTentativeRow, fillTentativeRow, findCouplingScale, formProlongatorSmoother, markStrongCouplings,
} from '../../../kernels/portable/linear/stages.ts';
import type { Level } from '../interface.ts';
import type { ResolvedOptions } from '../options.ts';
import { aggregateAroundSet } from '../parallel/independent-set.ts';
import { scanToTotal } from '../parallel/primitives.ts';
import { jacobiWeight, scaledSpectralRadius } from '../parts/spectrum.ts';
import { copyToDevice, freeSparse, withSparse, type SparseMatrix } from '../sparse.ts';
import { coarsenBlocks, minimiseScalarEnergy } from './blocks.ts';
import {
  aggregateInOrder, inheritFloating, shrinksEnough, type Aggregates, type Coarsened, type Coarsening, type StrongGraph,
} from './coarsening.ts';
import { adoptProjection, deviceWorkshop, FILTERED_WEIGHT, graphOf, hostWorkshop, type Workshop } from './workshop.ts';

export function measureStrength(
  device: Device, matrix: SparseMatrix, measure: ResolvedOptions['strength'], threshold: number,
): StrongGraph {
  const { rows } = matrix;
  const [scale, state] = [device.allocate('floats', rows), device.allocate('ints', rows)];
  const strength = device.allocate('floats', matrix.index.length);
  device.run(findCouplingScale, rows, matrix, measure === 'diagonal', scale, state);
  device.run(markStrongCouplings, rows, matrix, measure === 'diagonal', scale, threshold, strength);
  device.free(scale);
  return { nodes: rows, graph: graphOf(matrix), strength, state };
}

async function tentativeProlongator(device: Device, { count, aggregate }: Aggregates): Promise<SparseMatrix> {
  const rows = aggregate.length;
  const start = device.allocate('ints', rows + 1);
  device.run(countTentativeRow, rows, aggregate, start);
  const entries = await scanToTotal(device, start);
  const tentative = {
    rows, columns: count, start, index: device.allocate('ints', entries), value: device.allocate('reals', entries),
  };
  device.run(fillTentativeRow, rows, aggregate, tentative);
  return tentative;
}

async function scalarProlongator(
  fine: Level, workshop: Workshop, strong: StrongGraph, aggregates: Aggregates, options: ResolvedOptions,
): Promise<SparseMatrix> {
  const { device, matrix } = workshop;
  if (options.prolongator === 'energy') return minimiseScalarEnergy(fine, matrix, strong, aggregates, options.energySteps);
  const tentative = await tentativeProlongator(device, aggregates);
  if (options.prolongator === 'tentative') return tentative;
  const filtered = options.prolongator === 'filtered';
  const weight = filtered ? FILTERED_WEIGHT : jacobiWeight(await scaledSpectralRadius(fine));
  const smoother = { ...matrix, value: device.allocate('reals', matrix.value.length) };
  device.run(formProlongatorSmoother, matrix.rows, matrix, strong.strength, filtered, weight, smoother);
  const smoothed = await workshop.multiply(smoother, tentative);
  device.free(smoother.value);
  freeSparse(device, tentative);
  return smoothed;
}

function balanceFloating(host: HostDevice, sparse: SparseMatrix, floating: Int32Array): void {
  const onHost = copyToDevice(host, 'ints', floating);
  host.run(balanceFloatingRow, sparse.rows, sparse, onHost);
  host.free(onHost);
}

async function coarsen(
  fine: Level, sparse: SparseMatrix, threshold: number, options: ResolvedOptions,
): Promise<Coarsened | undefined> {
  const { host } = fine.device;
  const workshop = options.setup === 'device' ? deviceWorkshop(fine.device, sparse) : hostWorkshop(host, sparse);
  const { device } = workshop;
  const aggregate = async (strong: StrongGraph): Promise<Aggregates> =>
    options.aggregation === 'mis2'
      ? aggregateAroundSet(device, strong)
      : aggregateInOrder(host, strong, options.strength === 'largest');
  if (fine.modes) return coarsenBlocks({ device: fine.device, sparse, modes: fine.modes }, threshold, aggregate, options);

  const strong = measureStrength(device, workshop.matrix, options.strength, threshold);
  const aggregates = await aggregate(strong);
  let coarsened: Coarsened | undefined;
  if (shrinksEnough(sparse.rows, aggregates.count)) {
    const projection = await workshop.project(await scalarProlongator(fine, workshop, strong, aggregates, options));
    const floating =
      fine.floating && inheritFloating(fine.floating, await device.read(aggregates.aggregate) as Int32Array, aggregates.count);
    if (floating) balanceFloating(host, projection.product, floating);
    coarsened = adoptProjection(fine.device, projection, { floating });
  }
  device.free(strong.strength, strong.state, aggregates.aggregate);
  workshop.release();
  return coarsened;
}

export const stagedCoarsening = (options: ResolvedOptions): Coarsening => (fine, depth) =>
  withSparse(fine, (sparse) => coarsen(fine, sparse, options.threshold * options.thresholdDecay ** depth, options));
