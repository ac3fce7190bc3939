// Sets up least-squares gradients. A matrix for each cell and field would be a tenth of a run's memory, so most are shared.
import { moveToDevice, type DeviceArray, type OnDevice } from '../../kernels/device.ts';
import type { Fit } from '../../kernels/portable/flow/field.ts';
import { departFromBox, fitInnerCell, fitOuterCell } from '../../kernels/portable/flow/gradient.ts';
import type { DeviceGrid } from '../../mesh/device-grid.ts';
import { boundaryCount } from './conditions.ts';

/** A regular boundary triangle's neighbours give the normal a weight of 1/2, and a tetrahedron's 1/3. */
const LEAST_NORMAL_WEIGHT = 0.2;
/** A merged cell's neighbours may all lie on one line. On the user's mesh, the ridge only keeps the fit finite. */
const RIDGE = { fine: 1e-14, coarse: 0.1 };
const ROUND_OFF = 1e-9;
/** The inverse of a box's matrix, as xx, xy, yy, xz, yz, zz. */
const BOX_FIT = { 2: [0.5, 0, 0.5], 3: [0.5, 0, 0.5, 0, 0, 0.5] };

type InnerFit = Omit<OnDevice<Fit>, 'outer'>;

const innerFits = new WeakMap<DeviceGrid, InnerFit>();
const ridgeOf = (on: DeviceGrid): number => (on.coarse ? RIDGE.coarse : RIDGE.fine);

function isAllBoxes({ device: { host }, grid, hostGeometry }: DeviceGrid): boolean {
  if (hostGeometry.irregular) return false;
  const worst = host.allocate('reals', 1);
  host.reduce('max', worst, departFromBox, grid.cellCount, hostGeometry, grid.dimension);
  const [departure] = host.view(worst);
  host.free(worst);
  return departure <= ROUND_OFF ** 2;
}

function fitInner(on: DeviceGrid): InnerFit {
  const { device, device: { host }, grid: { cellCount, dimension } } = on;
  if (isAllBoxes(on)) return { inner: device.upload('symmetrics', Float64Array.from(BOX_FIT[dimension]), dimension), stride: 0 };
  const inner = host.allocate('symmetrics', cellCount, dimension);
  host.run(fitInnerCell, cellCount, on.hostGeometry, dimension, ridgeOf(on), inner);
  return { inner: moveToDevice(device, inner), stride: 1 };
}

/** @param condition The field's boundary conditions, on the host. */
export function fitGradients(on: DeviceGrid, condition: DeviceArray<'ints'>): OnDevice<Fit> {
  const { device, device: { host }, grid } = on;
  const shared = innerFits.get(on) ?? fitInner(on);
  innerFits.set(on, shared);
  const outer = host.allocate('symmetrics', boundaryCount(grid), grid.dimension);
  host.run(fitOuterCell, outer.length, on.hostGeometry, condition, grid.dimension, LEAST_NORMAL_WEIGHT, ridgeOf(on), outer);
  return { ...shared, outer: moveToDevice(device, outer) };
}
