import type { Device } from '../../kernels/device.ts';
import type { SellMatrix } from '../../kernels/sell.ts';
import type { Halo } from '../../kernels/team.ts';
import { createAmgCg, type CgSolver } from './amg-cg.ts';
import type { LinearOptions } from './options.ts';
import { chooseRecipe } from './recipe.ts';

export interface SymmetricSettings {
  /** For each row, the index of its singular closed region, or -1. */
  readonly floating?: Int32Array;
  /** The case's `solver.pressure`. */
  readonly options?: LinearOptions;
  /** Present if other ranks hold the rest of the rows. Then the parts are the default ones. */
  readonly halo?: Halo;
}

/** The solver for a pressure equation, from the parts that the user chose. */
export async function createSymmetricSolver(
  device: Device, matrix: SellMatrix, settings: SymmetricSettings = {},
): Promise<CgSolver> {
  const { floating, options = {}, halo } = settings;
  if (halo) return (await import('./distributed/cg.ts')).createSharedCg(device.host, matrix, halo, floating);
  const recipe = await chooseRecipe(device, options, 'solver.pressure');
  if (!recipe.order) return createAmgCg(device, matrix, { floating, recipe });
  const { createReorderedSolver } = await import('./parts/reordered.ts');
  return createReorderedSolver(device, matrix, { floating, recipe }, recipe.order);
}
