// A floating region is a connected set of rows whose sums are zero: its solution is known only up to a constant.
import type { Vector } from '../../kernels/algebra.ts';
import { slice, type Device, type DeviceArray, type OnDevice } from '../../kernels/device.ts';
import { averageFloatingRegion, centreFloatingRun, sumFloatingRun, type FloatingRuns } from '../../kernels/portable/linear/krylov.ts';
import { negateScalar } from '../../kernels/portable/linear/stages.ts';
import { copyToDevice } from './sparse.ts';

const LONGEST_RUN = 256;

export interface Centring {
  /** Queues the removal of x's mean from each floating region. */
  centre(x: Vector): void;
  release(): void;
}

/** For one region that holds every row, with the tuned reduction that a GPU needs. */
function createWholeCentring(device: Device, rows: number): Centring {
  const unit = copyToDevice(device, 'floats', new Float32Array(rows).fill(1 / Math.sqrt(rows)));
  const scalars = copyToDevice(device, 'reals', Float64Array.of(0, 0, 1));
  const [share, minusShare, one] = [0, 1, 2].map((place) => slice(device, scalars, place, 1));
  return {
    centre(x) {
      const owned = slice(device, x, 0, rows);
      device.algebra.dot(owned, unit, share);
      device.run(negateScalar, 1, 0, scalars);
      device.algebra.combine(owned, one, owned, minusShare, unit);
    },
    release: () => device.free(unit, scalars),
  };
}

/** With the region of each run, ascending. Gives nothing if no row floats. */
export function findFloatingRuns(
  device: Device, floating: Int32Array, rows: number,
): { runs: OnDevice<FloatingRuns>; regions: number[] } | undefined {
  const found: { region: number; first: number; end: number }[] = [];
  for (let first = 0, end = 0; first < rows; first = end) {
    const region = floating[first];
    const limit = Math.min(rows, first + LONGEST_RUN);
    while (end < limit && floating[end] === region) end++;
    if (region >= 0) found.push({ region, first, end });
  }
  if (found.length === 0) return undefined;
  found.sort((a, b) => a.region - b.region);
  const regionStart = found.flatMap(({ region }, run) => (run === 0 || region !== found[run - 1].region ? [run] : []));
  const ints = (values: number[]): DeviceArray<'ints'> => copyToDevice(device, 'ints', Int32Array.from(values));
  const runs = {
    first: ints(found.map(({ first }) => first)),
    end: ints(found.map(({ end }) => end)),
    regionStart: ints([...regionStart, found.length]),
    sums: device.allocate('reals', found.length),
  };
  return { runs, regions: found.map(({ region }) => region) };
}

/** @param floating Each row's region, or -1. Gives nothing if no row floats. */
export function createCentring(device: Device, floating: Int32Array | undefined, rows: number): Centring | undefined {
  if (!floating) return undefined;
  if (device !== device.host && floating.every((region) => region === 0)) return createWholeCentring(device, rows);
  const runs = findFloatingRuns(device, floating, rows)?.runs;
  if (!runs) return undefined;
  const count = runs.sums.length;
  return {
    centre(x) {
      device.run(sumFloatingRun, count, runs, x);
      device.run(averageFloatingRegion, runs.regionStart.length - 1, runs);
      device.run(centreFloatingRun, count, runs, x);
    },
    release: () => device.free(...Object.values(runs)),
  };
}
