// Sparse products on the host's threads. No row depends on how the rows are cut into bands.
import type { DeviceArray, HostDevice, OnDevice } from '../../kernels/device.ts';
import {
  countBandColumns, galerkinBand, multiplyBand, packBand, rowReach, rowSpan, totalBandColumns, transposeBand,
  type BandOutput, type RowAccumulator,
} from '../../kernels/portable/linear/products.ts';
import { allocateSparse, copyToDevice, type SparseMatrix } from './sparse.ts';

const MOST_BANDS = 16;
const ENTRIES_PER_BAND = 4096;

interface Bands { readonly bands: number; readonly rowsPerBand: number }

function cutIntoBands(rows: number, work: number): Bands {
  const wanted = Math.min(MOST_BANDS, Math.ceil((work + 1) / ENTRIES_PER_BAND));
  const rowsPerBand = Math.ceil(rows / wanted) || 1;
  return { bands: Math.ceil(rows / rowsPerBand), rowsPerBand };
}

function withAccumulator(host: HostDevice, bands: number, width: number, use: (table: OnDevice<RowAccumulator>) => void): void {
  const ints = (): DeviceArray<'ints'> => host.allocate('ints', bands * width);
  const table = { width, stamp: ints(), list: ints(), sum: host.allocate('reals', bands * width) };
  use(table);
  host.free(table.stamp, table.list, table.sum);
}

export interface RowBuilder {
  readonly rows: number;
  readonly columns: number;
  /** About how many entries the kernel reads. */
  readonly work: number;
  /** A generous guess at the result's entries. If it is too low, the kernel runs twice. */
  readonly entries: number;
  launch(bands: number, table: OnDevice<RowAccumulator>, out: OnDevice<BandOutput>): void;
}

/** Builds a matrix whose row lengths are not known beforehand. */
export function buildRows(host: HostDevice, { rows, columns, work, entries, launch }: RowBuilder): SparseMatrix {
  const { bands, rowsPerBand } = cutIntoBands(rows, work);
  const lengths = host.allocate('ints', rows + 1);
  const fill = (room: Int32Array, into: Pick<OnDevice<BandOutput>, 'lengths' | 'index' | 'value'>): OnDevice<BandOutput> => {
    const out = { rows, rowsPerBand, room: copyToDevice(host, 'ints', room), ...into };
    // The spare places keep the list's writes ahead of its end, and one band's table, off the next band's cache line.
    withAccumulator(host, bands, columns + 16, (table) => launch(bands, table, out));
    return out;
  };
  const bounds = (at: (band: number) => number): Int32Array => Int32Array.from({ length: bands + 1 }, (_, band) => at(band));

  const share = Math.ceil(Math.min(entries / Math.max(bands, 1), rowsPerBand * columns));
  const guess = fill(bounds((band) => band * share),
    { lengths, index: host.allocate('ints', bands * share), value: host.allocate('reals', bands * share) });
  const result = allocateSparse(host, columns, lengths);
  const start = host.view(result.start);
  const exact = bounds((band) => start[Math.min(rows, band * rowsPerBand)]);
  if (exact.every((end, band) => band === 0 || end - exact[band - 1] <= share)) {
    host.runTasks(packBand, bands, guess, result);
  } else {
    const again = fill(exact, { lengths: host.allocate('ints', rows), index: result.index, value: result.value });
    host.free(again.room, again.lengths);
  }
  host.free(guess.room, guess.index, guess.value);
  return result;
}

/** The result's rows are sorted. */
export function transposeSparse(host: HostDevice, source: SparseMatrix): SparseMatrix {
  const { rows, columns } = source;
  const { bands, rowsPerBand } = cutIntoBands(rows, source.index.length);
  const sort = { rows, columns, bands, rowsPerBand, cursors: host.allocate('ints', bands * columns) };
  const lengths = host.allocate('ints', columns + 1);
  host.runTasks(countBandColumns, bands, source, sort);
  host.run(totalBandColumns, columns, sort, lengths);
  const result = allocateSparse(host, rows, lengths);
  host.runTasks(transposeBand, bands, source, sort, result);
  host.free(sort.cursors);
  return result;
}

/** Zeros stored in `left` add nothing to the pattern. */
export function multiplySparse(host: HostDevice, left: SparseMatrix, right: SparseMatrix): SparseMatrix {
  return buildRows(host, {
    rows: left.rows, columns: right.columns, work: left.index.length, entries: left.index.length + 2 * right.index.length,
    launch: (bands, table, out) => host.runTasks(multiplyBand, bands, left, right, table, out),
  });
}

/** R A P, where R came from `transposeSparse`. Each row starts with its diagonal. */
export function galerkinProduct(host: HostDevice, restrictor: SparseMatrix, matrix: SparseMatrix, prolongator: SparseMatrix): SparseMatrix {
  const result = host.allocate('reals', 1);
  host.reduce('max', result, rowReach, matrix.rows, matrix);
  const reach = host.view(result)[0];
  host.reduce('max', result, rowSpan, restrictor.rows, restrictor);
  const span = Math.min(matrix.rows, host.view(result)[0] + 2 * reach + 1);
  host.free(result);
  return buildRows(host, {
    rows: restrictor.rows, columns: prolongator.columns, work: 4 * matrix.index.length, entries: matrix.index.length,
    launch: (bands, table, out) => withAccumulator(host, bands, 2 ** Math.ceil(Math.log2(span + 1)),
      (fine) => host.runTasks(galerkinBand, bands, restrictor, matrix, prolongator, fine, table, out)),
  });
}
