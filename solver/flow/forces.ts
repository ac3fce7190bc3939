// The forces on patches after a cycle. Gradients are taken as they stand, so measuring changes nothing in the run.
import { slice, type DeviceArray } from '../../kernels/device.ts';
import { boundaryDiffusion, boundaryPressures } from '../../kernels/portable/flow/boundary.ts';
import { faceForce, meanPressureForce } from '../../kernels/portable/flow/forces.ts';
import { sumOverAll } from '../../kernels/team.ts';
import type { Grid } from '../../mesh/grid.ts';
import type { PatchForce } from '../problem.ts';
import type { ClosedRegions } from './closed-regions.ts';
import { boundaryCount, forFaces } from './conditions.ts';
import type { FlowLevel } from './level.ts';

/** Three components of the pressure's force, and three of the viscous one. */
const PARTS = 6;

/** Boundary faces in a row, counted from the first. */
interface Stretch { readonly first: number; count: number }

/** Patches that follow one another share a launch: a body may have dozens. */
function stretchesOf(grid: Grid, patches: readonly number[]): Stretch[] {
  const stretches: Stretch[] = [];
  for (const { start, count } of grid.patches.filter((patch, k) => patch.count > 0 && patches.includes(k))) {
    const first = start - grid.internalFaceCount, last = stretches.at(-1);
    if (last && last.first + last.count === first) last.count += count;
    else stretches.push({ first, count });
  }
  return stretches;
}

/** The patches' area vector in open regions; and in each closed one, over that region's volume. Of all ranks. */
function areasOf(
  grid: Grid, patches: readonly number[], closed?: ClosedRegions,
): { open: Float64Array; perVolume: Float64Array } {
  const { dimension } = grid, regions = closed?.count ?? 0;
  const [open, areas, volumes] = [3, regions * dimension, regions].map((length) => new Float64Array(length));
  for (const patch of patches) {
    forFaces(grid, grid.patches[patch], (face) => {
      const region = closed?.regionOf[grid.owner[face]] ?? -1;
      for (let axis = 0; axis < dimension; axis++) {
        if (region < 0) open[axis] += grid.area[face * dimension + axis];
        else areas[region * dimension + axis] += grid.area[face * dimension + axis];
      }
    });
  }
  for (let cell = 0; closed && cell < grid.cellCount; cell++) {
    if (closed.regionOf[cell] >= 0) volumes[closed.regionOf[cell]] += grid.volume[cell];
  }
  sumOverAll(grid.halo, open, areas, volumes);
  return { open, perVolume: areas.map((area, at) => area / (volumes[Math.floor(at / dimension)] || 1)) };
}

interface Group {
  readonly stretches: readonly Stretch[];
  /** What the pressure level pushes on. In a closed region the level drops out with the mean. */
  readonly openArea: Float64Array;
  readonly areaPerVolume?: DeviceArray<'vecs'>;
}

export class ForceGauge {
  private readonly groups: readonly Group[];
  private readonly pressure: DeviceArray<'reals'>;
  private readonly viscous: DeviceArray<'vecs'>;
  private readonly regionOf?: DeviceArray<'ints'>;
  /** For each group in turn: the sums of its stretches, and then the force of the mean pressure. */
  private readonly sums: DeviceArray<'reals'>;
  private readonly totals: Float64Array;

  /** @param groups For each force, its patches by their index in the grid. */
  constructor(private readonly level: FlowLevel, groups: readonly (readonly number[])[]) {
    const { on: { device, grid }, continuity: { closed } } = level;
    this.groups = groups.map((patches) => {
      const { open, perVolume } = areasOf(grid, patches, closed);
      const areaPerVolume = closed && device.upload('vecs', perVolume, grid.dimension);
      return { stretches: stretchesOf(grid, patches), openArea: open, areaPerVolume };
    });
    this.pressure = device.allocate('reals', boundaryCount(grid));
    this.viscous = device.allocate('vecs', boundaryCount(grid), grid.dimension);
    this.regionOf = closed && device.upload('ints', closed.regionOf.slice(0, grid.cellCount));
    this.sums = device.allocate('reals', PARTS * this.groups.reduce((count, { stretches }) => count + stretches.length + 1, 0));
    this.totals = new Float64Array(PARTS * groups.length);
  }

  /** Every rank calls this together. */
  async measure(): Promise<PatchForce[]> {
    const { totals, level: { pressure, on: { device, grid } } } = this;
    this.launch();
    const sums = await device.read(this.sums);
    totals.fill(0);
    let at = 0;
    this.groups.forEach(({ stretches }, k) => {
      for (let part = 0; part < PARTS * stretches.length; part++) totals[PARTS * k + part % PARTS] += sums[at++];
      for (let part = 0; part < PARTS; part++) totals[PARTS * k + part] -= sums[at++];
    });
    grid.halo?.team.combine('sum', totals);
    return this.groups.map(({ openArea }, k) => {
      const [x, y, z, ...viscous] = totals.subarray(PARTS * k, PARTS * (k + 1));
      return { pressure: [x, y, z].map((force, axis) => force + pressure.level * openArea[axis]), viscous };
    });
  }

  private launch(): void {
    const { pressure, viscous, regionOf, level: { flow, momentum, on: { device, grid, geometry } } } = this;
    device.run(boundaryPressures, pressure.length, geometry, flow.pressure, flow.force, pressure);
    device.run(boundaryDiffusion, viscous.length, geometry, flow.velocity, momentum.terms, viscous);
    const slot = (index: number): DeviceArray<'reals'> => slice(device, this.sums, PARTS * index, PARTS);
    let next = 0;
    for (const { stretches, areaPerVolume } of this.groups) {
      for (const { first, count } of stretches) device.reduce('sum', slot(next++), faceForce, count, geometry, first, pressure, viscous);
      if (regionOf && areaPerVolume) {
        device.reduce('sum', slot(next), meanPressureForce, grid.cellCount, geometry, flow.pressure.values, regionOf, areaPerVolume);
      }
      next++;
    }
  }
}
