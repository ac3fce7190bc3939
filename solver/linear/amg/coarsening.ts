// The default way from one level to the next: smoothed aggregation, with a strength measure suited to finite volumes.
import type { DeviceArray, HostDevice } from '../../../kernels/device.ts';
import {
  aggregateRemnants, balanceFloatingRow, enlargeAggregates, markNegativeCouplings, scaleByLargestCoupling, seedAggregates,
  smoothProlongatorBand,
} from '../../../kernels/portable/linear/aggregation.ts';
import type { Level, Operator } from '../interface.ts';
import { buildRows, galerkinProduct, transposeSparse } from '../products.ts';
import { copyToDevice, type SparseMatrix } from '../sparse.ts';

const T = (globalThis as any).T ?? {};
/** A coupling is strong from this share of the largest ones at its two ends. */
const STRENGTH_THRESHOLD = 0.25;
/** 4 / (3 rho), with rho = 2 for the spectral radius of D^-1 A. */
export const PROLONGATOR_WEIGHT = 2 / 3;

/** The caller frees the three matrices, which are on the host. */
export interface Coarsened {
  readonly prolongator: SparseMatrix;
  readonly restrictor: SparseMatrix;
  readonly coarse: Operator;
}

/** Gives nothing where the level cannot usefully be coarsened. The finest level has depth 0. */
export type Coarsening = (fine: Level, depth: number) => Coarsened | undefined | Promise<Coarsened | undefined>;

/** The nodes of a level and their couplings. */
export interface StrongGraph {
  readonly graph: SparseMatrix;
  /** For each entry: zero unless it is strong. */
  readonly strength: DeviceArray<'floats'>;
  /** UNAGGREGATED or LEFT_OUT for each node. */
  readonly state: DeviceArray<'ints'>;
}

export interface Aggregates {
  readonly count: number;
  /** Of each node; negative for one that is left out. */
  readonly aggregate: DeviceArray<'ints'>;
}

/** Levels that shrink more slowly than this cost more than they gain. */
export const shrinksEnough = (fineRows: number, coarseRows: number): boolean => coarseRows > 0 && coarseRows < 0.85 * fineRows;

/**
 * The three steps of Vaněk, Mandel & Brezina's algorithm 5.1. It spoils `state`.
 * @param adoptLoners Whether a node with no strong coupling joins a neighbour, rather than standing alone.
 */
export function aggregateInOrder(host: HostDevice, { graph, strength, state }: StrongGraph, adoptLoners: boolean): Aggregates {
  const [made, aggregate] = [host.allocate('ints', 1), host.allocate('ints', graph.rows)];
  host.run(seedAggregates, 1, graph.rows, graph, strength, state, made);
  host.run(enlargeAggregates, graph.rows, graph, strength, adoptLoners, state, aggregate);
  host.run(aggregateRemnants, 1, graph.rows, graph, strength, aggregate, made);
  const [count] = host.view(made);
  host.free(made);
  return { count, aggregate };
}

/** Hands the floating regions down to a coarse matrix that has one row for each aggregate. */
export function inheritFloating(host: HostDevice, fine: Operator, aggregate: Int32Array, sparse: SparseMatrix): Operator {
  const regions = fine.floating;
  if (!regions) return { sparse };
  const floating = new Int32Array(sparse.rows).fill(-1);
  for (let row = 0; row < aggregate.length; row++) if (aggregate[row] >= 0) floating[aggregate[row]] = regions[row];
  const onHost = copyToDevice(host, 'ints', floating);
  host.run(balanceFloatingRow, sparse.rows, sparse, onHost);
  host.free(onHost);
  return { sparse, floating };
}

export function smoothedAggregation(host: HostDevice): (fine: Operator, depth: number) => Coarsened | undefined {
  return (fine, depth) => {
    const { sparse } = fine;
    const { rows } = sparse;
    const entries = sparse.index.length;
    const [scale, state, strength] = [host.allocate('floats', rows), host.allocate('ints', rows), host.allocate('floats', entries)];
    host.run(scaleByLargestCoupling, rows, sparse, scale, state);
    host.run(markNegativeCouplings, rows, sparse, scale, depth ? T.thc ?? STRENGTH_THRESHOLD : T.th ?? STRENGTH_THRESHOLD, strength);
    const { count, aggregate } = aggregateInOrder(host, { graph: sparse, strength, state }, true);
    host.free(scale, state);
    if (!shrinksEnough(rows, count)) {
      host.free(strength, aggregate);
      return undefined;
    }
    const prolongator = buildRows(host, {
      rows, columns: count, work: entries, entries: Math.min(entries, 6 * rows),
      launch: (bands, table, out) => host.runTasks(smoothProlongatorBand, bands, sparse, strength, aggregate, depth ? T.wc ?? PROLONGATOR_WEIGHT : T.w ?? PROLONGATOR_WEIGHT, table, out),
    });
    host.free(strength);
    const restrictor = transposeSparse(host, prolongator);
    const product = galerkinProduct(host, restrictor, sparse, prolongator);
    const coarse = inheritFloating(host, fine, host.view(aggregate), product);
    host.free(aggregate);
    return { prolongator, restrictor, coarse };
  };
}
