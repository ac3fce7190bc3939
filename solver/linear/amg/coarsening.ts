// The default way from one level to the next: smoothed aggregation, with a strength measure suited to finite volumes.
// It works in f32 and reads SELL as it is, because fresh memory costs more here than arithmetic does.
import { moveToDevice, type Device, type DeviceArray, type HostDevice, type OnDevice } from '../../../kernels/device.ts';
import {
  aggregateRemnants, enlargeAggregates, LEFT_OUT, markNegativeCouplings, scaleByLargestCoupling, seedAggregates,
  smoothProlongatorBand,
} from '../../../kernels/portable/linear/aggregation.ts';
import { spreadLooseRow } from '../../../kernels/portable/linear/convert.ts';
import type { SellColumns } from '../../../kernels/portable/linear/sell.ts';
import { adoptCoefficients, adoptColumns, layOutColumns, type SellMatrix, type SellTransfer } from '../../../kernels/sell.ts';
import { overAll } from '../../../kernels/team.ts';
import type { Level } from '../interface.ts';
import { buildRows, cutIntoBands, galerkinProduct, transposeLoose, type LooseMatrix } from '../products.ts';
import { arraysOf, releaseAll, type Releasable } from '../release.ts';
import { sellOnHost, type HostSell } from '../sparse.ts';

/** A coupling is strong from this share of the largest ones at its two ends. */
const STRENGTH_THRESHOLD = 0.25;
/** 4 / (3 rho). The spectral radius of D^-1 A is about 2 for a finite-volume stencil, and less for the fuller ones below it. */
const PROLONGATOR_WEIGHT = { finest: 2 / 3, coarser: 0.8 };

/** The caller releases the transfers and the coarse level's matrix, and frees its `sparse`. */
export interface Coarsened {
  readonly prolongator: SellTransfer & Releasable;
  readonly restrictor: SellTransfer & Releasable;
  readonly coarse: Level;
}

/** Gives nothing where the level cannot usefully be coarsened. The finest level has depth 0. */
export type Coarsening = (fine: Level, depth: number) => Promise<Coarsened | undefined>;

/** The nodes of a level and their couplings. */
export interface StrongGraph {
  readonly nodes: number;
  readonly graph: OnDevice<SellColumns>;
  /** Positive in the slots of strong couplings. */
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
export function aggregateInOrder(
  host: HostDevice, { nodes, graph, strength, state }: StrongGraph, adoptLoners: boolean,
): Aggregates {
  const [made, aggregate] = [host.allocate('ints', 1), host.allocate('ints', state.length)];
  host.run(seedAggregates, 1, nodes, graph, strength, state, made);
  host.run(enlargeAggregates, state.length, graph, strength, adoptLoners, state, aggregate);
  host.run(aggregateRemnants, 1, nodes, graph, strength, aggregate, made);
  const [count] = host.view(made);
  host.free(made);
  return { count, aggregate };
}

/** The floating region of each aggregate. */
export function inheritFloating(regions: Int32Array, aggregate: Int32Array, count: number): Int32Array {
  const floating = new Int32Array(count).fill(-1);
  for (let row = 0; row < aggregate.length; row++) if (aggregate[row] >= 0) floating[aggregate[row]] = regions[row];
  return floating;
}

/** Couplings to ghosts count as weak, so that an aggregate never leaves its process. */
function findStrongCouplings(host: HostDevice, { rows, columns, pattern, slots }: HostSell): StrongGraph & { reach: number } {
  const state = host.allocate('ints', columns);
  const strength = host.allocate('floats', pattern.codes.length);
  const [scale, widest] = [host.allocate('floats', columns), host.allocate('reals', 1)];
  host.view(state).fill(LEFT_OUT, rows);
  host.reduce('max', widest, scaleByLargestCoupling, rows, pattern, slots, scale, state);
  host.run(markNegativeCouplings, rows, pattern, slots.entries, scale, STRENGTH_THRESHOLD, strength);
  const [reach] = host.view(widest);
  host.free(scale, widest);
  return { nodes: rows, graph: pattern, strength, state, reach };
}

/** Lays a matrix out in SELL, moves it to the device, and releases `loose`. It is square if it has row sums. */
function adoptLoose(
  device: Device, loose: LooseMatrix, rowSum?: DeviceArray<'floats'>,
): SellTransfer & { diagonal: DeviceArray<'floats'> } {
  const { host } = device;
  const columns = layOutColumns(device, loose, rowSum ? 'offDiagonal' : 'transfer');
  const [entries, diagonal] = [host.allocate('floats', columns.codes.length), host.allocate('floats', rowSum?.length ?? 0)];
  host.run(spreadLooseRow, loose.rows, loose, columns, entries, rowSum !== undefined, rowSum ?? diagonal, diagonal);
  loose.release();
  const pattern = adoptColumns(device, columns, { ...loose, square: rowSum !== undefined });
  return { pattern, entries: moveToDevice(device, entries), diagonal: moveToDevice(device, diagonal) };
}

function toTransfer(device: Device, loose: LooseMatrix): SellTransfer & Releasable {
  const { pattern, entries, diagonal } = adoptLoose(device, loose);
  return { pattern, entries, release: () => releaseAll([pattern, arraysOf(device, entries, diagonal)]) };
}

function toMatrix(device: Device, loose: LooseMatrix, rowSum: DeviceArray<'floats'>): SellMatrix {
  const { pattern, entries, diagonal } = adoptLoose(device, loose, rowSum);
  const matrix = adoptCoefficients(device, pattern, entries, diagonal, moveToDevice(device, rowSum));
  return { ...matrix, release: () => releaseAll([matrix, pattern]) };
}

export const smoothedAggregation: Coarsening = async (level, depth) => {
  const { device } = level;
  const { host } = device;
  const fine = await sellOnHost(device, level.matrix);
  const { rows, columns, pattern, slots: matrix } = fine;
  const { strength, state, reach } = findStrongCouplings(host, fine);
  const { count, aggregate } = aggregateInOrder(host, { nodes: rows, graph: pattern, strength, state }, true);
  host.free(state);
  const [allRows, allAggregates] = overAll(level.halo, 'sum', rows, count);
  if (!shrinksEnough(allRows, allAggregates)) {
    releaseAll([fine, arraysOf(host, strength, aggregate)]);
    return undefined;
  }
  const floating = level.floating && inheritFloating(level.floating, host.view(aggregate), count);

  const filtered = { pattern, matrix, strength, weight: depth === 0 ? PROLONGATOR_WEIGHT.finest : PROLONGATOR_WEIGHT.coarser };
  const shortfall = host.allocate('floats', columns);
  host.view(shortfall).fill(1, rows);
  const banding = cutIntoBands(host, rows, pattern.codes.length);
  const prolongator = buildRows(host, {
    rows, spareRows: columns - rows, columns: count, banding, entries: Math.min(0.65 * (pattern.codes.length + rows), 6 * rows),
    launch: (bands, table, out) =>
      host.runTasks(smoothProlongatorBand, banding.count, bands, filtered, aggregate, table, out, shortfall),
  });
  host.free(strength, aggregate);
  const restrictor = transposeLoose(host, prolongator, banding);
  const rowSum = host.allocate('floats', count);
  const shared =
    level.halo && (await import('../distributed/prolongator.ts')).addGhostRows(host, level.halo, prolongator, shortfall);
  const product =
    galerkinProduct(host, { restrictor, pattern, matrix, prolongator: shared ?? prolongator, shortfall, reach }, rowSum);
  releaseAll([fine, shared, arraysOf(host, shortfall)]);
  return {
    prolongator: toTransfer(device, prolongator),
    restrictor: toTransfer(device, restrictor),
    coarse: { device, matrix: toMatrix(device, product, rowSum), floating, dominant: false, halo: shared?.halo },
  };
};
