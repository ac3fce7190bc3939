// A coarse grid's ghosts. Cells merge only within a rank, and the merged cells go on meeting across the cut.
import type { HostDevice, OnDevice } from '../../kernels/device.ts';
import type { CoarseFaces } from '../../kernels/portable/flow/coarsening.ts';
import type { Halo } from '../../kernels/team.ts';
import { gather } from '../arrays.ts';

/** Gives each fine ghost its parent, a coarse ghost, and returns the coarse grid's halo. */
export function shareParents(fine: Halo, parent: Int32Array, coarseCells: number): Halo {
  const { halo, references } = fine.coarsen(coarseCells, gather(parent, fine.border), 1);
  parent.set(references, parent.length - fine.ghostCount);
  return halo;
}

/** Both ranks made a cut face with their own cell as its owner. The higher rank turns its copy round. */
export function orientCutFaces(host: HostDevice, faces: OnDevice<CoarseFaces>, cells: number, lowerGhosts: number): void {
  const [owner, neighbour, ofFine] = [faces.owner, faces.neighbour, faces.ofFine].map((array) => host.view(array));
  const [count] = host.view(faces.count);
  const [delta, { dimension }] = [host.view(faces.delta), faces.delta];
  const turned = new Uint8Array(count);
  for (let face = 0; face < count; face++) {
    if (neighbour[face] < cells || neighbour[face] >= cells + lowerGhosts) continue;
    turned[face] = 1;
    [owner[face], neighbour[face]] = [neighbour[face], owner[face]];
    for (let at = face * dimension; at < (face + 1) * dimension; at++) delta[at] = -delta[at];
  }
  for (let face = 0; face < ofFine.length; face++) if (ofFine[face] >= 0) ofFine[face] ^= turned[ofFine[face] >> 1];
}
