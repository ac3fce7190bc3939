// The pressure solver across ranks. Conjugate gradients are arranged as by Chronopoulos & Gear, so that the products
// that choose a direction and its step travel in one global sum; a second one gives the residual's norm.
import type { Vector } from '../../../kernels/algebra.ts';
import { slice, type HostDevice } from '../../../kernels/device.ts';
import { centreFloatingRun, sumFloatingRun } from '../../../kernels/portable/linear/krylov.ts';
import type { SellMatrix } from '../../../kernels/sell.ts';
import { overAll, type Halo } from '../../../kernels/team.ts';
import type { CgSolver } from '../amg-cg.ts';
import { findFloatingRuns } from '../floating.ts';
import type { Preconditioner } from '../interface.ts';
import { arraysOf, releaseAll, type Releasable } from '../release.ts';
import { createSharedMultigrid } from './multigrid.ts';

/** Removes each floating region's mean. The sums that it needs ride along with a norm. */
interface SharedCentring extends Releasable {
  /** Gives the sum of `square` over the ranks, and notes the means of x. */
  measure(square: number, x: Vector): number;
  /** Takes the noted means out of x, and gives what that takes from its squared norm. */
  centre(x: Vector): number;
}

function createSharedCentring(host: HostDevice, halo: Halo, floating: Int32Array | undefined, rows: number): SharedCentring {
  const found = floating && findFloatingRuns(host, floating, rows);
  const regionOf = found?.regions ?? [];
  const [regions] = overAll(halo, 'max', (regionOf.at(-1) ?? -1) + 1);
  const [sizes, totals] = [new Float64Array(regions), new Float64Array(regions + 1)];
  const sums = found ? host.view(found.runs.sums) : new Float64Array(0);
  if (found) host.view(found.runs.end).forEach((end, run) => (sizes[regionOf[run]] += end - host.view(found.runs.first)[run]));
  halo.team.combine('sum', sizes);
  return {
    measure(square, x) {
      totals.fill(0)[regions] = square;
      if (found) host.run(sumFloatingRun, sums.length, found.runs, x);
      for (let run = 0; run < sums.length; run++) totals[regionOf[run]] += sums[run];
      halo.team.combine('sum', totals);
      return totals[regions];
    },
    centre(x) {
      for (let run = 0; run < sums.length; run++) sums[run] = totals[regionOf[run]] / sizes[regionOf[run]];
      if (found) host.run(centreFloatingRun, sums.length, found.runs, x);
      return sizes.reduce((sum, size, region) => sum + (size > 0 ? totals[region] ** 2 / size : 0), 0);
    },
    release: () => host.free(...Object.values(found?.runs ?? {})),
  };
}

/** @param floating Each row's region, numbered alike on all ranks, or -1. */
export function createSharedCg(host: HostDevice, matrix: SellMatrix, halo: Halo, floating?: Int32Array): CgSolver {
  const { algebra } = host;
  const { rows, columns } = matrix.pattern;
  const preconditioned = host.allocate('floats', columns);
  const [image, direction, directionImage] = [0, 1, 2].map(() => host.allocate('floats', rows));
  const [scalars, iterations] = [host.allocate('reals', 2), host.allocate('ints', 1)];
  const [first, second] = [0, 1].map((place) => slice(host, scalars, place, 1));
  const [numbers, count, products] = [host.view(scalars), host.view(iterations), new Float64Array(4)];
  const centring = createSharedCentring(host, halo, floating, rows);
  let preconditioner: Preconditioner | undefined;

  const owned = (x: Vector): Vector => slice(host, x, 0, rows);
  function localDot(x: Vector, y: Vector): number {
    algebra.dot(owned(x), owned(y), first);
    return numbers[0];
  }
  /** x = a x + b y */
  function update(x: Vector, a: number, b: number, y: Vector): void {
    numbers[0] = a;
    numbers[1] = b;
    algebra.combine(owned(x), first, owned(x), second, owned(y));
  }

  /** Gives the new direction's curvature, p.Ap, or zero if the method has broken down. */
  function step(residual: Vector, x: Vector, lastCurvature: number): number {
    preconditioner!.apply(residual, preconditioned);
    halo.exchange(preconditioned);
    algebra.multiply(matrix, preconditioned, image);
    const continues = lastCurvature > 0;
    products[0] = localDot(preconditioned, residual);
    products[1] = localDot(preconditioned, image);
    products[2] = continues ? localDot(preconditioned, directionImage) : 0;
    products[3] = continues ? localDot(direction, residual) : 0;
    halo.team.combine('sum', products);
    const beta = continues ? -products[2] / lastCurvature : 0;
    const curvature = products[1] + beta * products[2];
    const alpha = (products[0] + beta * products[3]) / curvature;
    if (!(curvature > 0 && Number.isFinite(Math.fround(alpha)))) return 0;
    for (const [kept, fresh] of [[direction, preconditioned], [directionImage, image]]) {
      if (continues) update(kept, beta, 1, fresh);
      else host.copy(fresh, kept);
    }
    update(x, 1, alpha, direction);
    update(residual, 1, -alpha, directionImage);
    return curvature;
  }

  return {
    iterations,
    get levels() {
      return preconditioner?.levels ?? [];
    },

    async setUp() {
      preconditioner?.release();
      preconditioner = undefined;
      preconditioner = await createSharedMultigrid({ device: host, matrix, halo, floating, dominant: true });
    },

    solve(b, x, { reduction, maxIterations }) {
      host.clear(x);
      let square = centring.measure(localDot(b, b), b) - centring.centre(b);
      const goal = Math.max(0, square) * reduction ** 2;
      let curvature = 0;
      for (count[0] = 0; count[0] < maxIterations && (square > goal || (count[0] === 0 && square > 0)); count[0]++) {
        curvature = step(b, x, curvature);
        if (curvature === 0) break;
        square = centring.measure(localDot(b, b), x);
      }
      if (count[0] > 0) centring.centre(x);
    },

    release: () => releaseAll([
      preconditioner, centring, arraysOf(host, preconditioned, image, direction, directionImage, scalars, iterations),
    ]),
  };
}
