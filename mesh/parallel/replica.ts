// A small coarse grid is all messages and no work, so every rank takes a copy of it whole. It and the grids under it
// then need no ghosts, and their cells merge across the cuts as they do in one process.
import type { DeviceArray, HostDevice, OnDevice } from '../../kernels/device.ts';
import type { Groups } from '../../kernels/portable/flow/coarsening.ts';
import { countAll, ghostNumbers, type Team } from '../../kernels/team.ts';
import type { Agglomeration } from '../agglomerate.ts';
import { accumulate, concatenate, pickRows, positionsIn, sequence } from '../arrays.ts';
import type { Grid } from '../grid.ts';
import { pickItems } from '../items.ts';

/** Each rank fills in its own part of an array over a copied grid. These bring in the other ranks' parts. */
export interface Replica {
  completeCells(array: DeviceArray): void;
  /** For an array that is zero outside this rank's part. */
  completeBySum(values: Float64Array): void;
}

/** Some of a piece's faces, and where each goes among the faces of the whole. */
interface Contribution { readonly faces: Int32Array; readonly first: number; readonly total: number }

/** The internal faces whose owners are here, and then each patch. Rank follows rank within each. */
function contributions({ owner, cellCount, internalFaceCount, patches }: Grid, team: Team): Contribution[] {
  const runs = [sequence(internalFaceCount).filter((face) => owner[face] < cellCount), ...patches.map(({ start, count }) => sequence(count, start))];
  let before = 0;
  return runs.map((faces) => {
    const { first, total } = countAll(team, faces.length);
    return { faces, first: (before += total) - total + first, total };
  });
}

function joinGrid(piece: Grid, runs: readonly Contribution[], firstCell: number): Grid {
  const { dimension, cellCount } = piece;
  const { team } = piece.halo!;
  const numberOf = Float64Array.from(concatenate([sequence(cellCount, firstCell), ghostNumbers(piece.halo!, (cell) => firstCell + cell)]));
  const overFaces = (values: Float64Array, width: number, some = runs): Float64Array => {
    const whole = new Float64Array(width * some.reduce((sum, { total }) => sum + total, 0));
    for (const { faces, first } of some) whole.set(pickItems(values, width, faces), width * first);
    team.combine('sum', whole);
    return whole;
  };
  const cellsOf = (side: Int32Array, some = runs): Int32Array => Int32Array.from(overFaces(pickItems(numberOf, 1, side), 1, some));
  const volume = team.gather(piece.volume.subarray(0, cellCount));
  let faceCount = runs[0].total;
  const patches = piece.patches.map(({ name }, k) => ({ name, start: (faceCount += runs[k + 1].total) - runs[k + 1].total, count: runs[k + 1].total }));
  return {
    dimension, cellCount: volume.length, ghostCount: 0, internalFaceCount: runs[0].total, faceCount, patches,
    owner: cellsOf(piece.owner), neighbour: cellsOf(piece.neighbour, runs.slice(0, 1)),
    volume, centre: team.gather(piece.centre.subarray(0, dimension * cellCount)),
    area: overFaces(piece.area, dimension), delta: overFaces(piece.delta, dimension), toFace: overFaces(piece.toFace, dimension),
  };
}

/** The groups `kept`, at the ascending `places` among `count` groups. All others are empty. */
function spreadGroups(host: HostDevice, groups: OnDevice<Groups>, kept: Int32Array, places: Int32Array, count: number): OnDevice<Groups> {
  const rows = pickRows({ start: host.view(groups.start), values: host.view(groups.items) }, kept);
  const start = new Int32Array(count + 1);
  places.forEach((place, k) => (start[place + 1] = rows.start[k + 1] - rows.start[k]));
  accumulate(start);
  host.free(groups.start, groups.items);
  return { start: host.upload('ints', start), items: host.upload('ints', rows.values) };
}

/** The same merging of this rank's cells, but into the whole coarse grid. */
export function replicate(host: HostDevice, maps: Agglomeration): Agglomeration {
  const { grid: piece } = maps;
  const { team } = piece.halo!;
  const { counts, first } = countAll(team, piece.cellCount);
  const runs = contributions(piece, team);
  const grid = joinGrid(piece, runs, first);
  const faces = concatenate(runs.map((run) => run.faces));
  const places = concatenate(runs.map((run) => sequence(run.faces.length, run.first)));
  const listed = positionsIn(faces, piece.faceCount);
  // The parents of ghosts are not read again.
  host.write(maps.parent, host.view(maps.parent).map((parent) => first + parent));
  return {
    ...maps,
    grid,
    children: spreadGroups(host, maps.children, sequence(piece.cellCount), sequence(piece.cellCount, first), grid.cellCount),
    parts: spreadGroups(host, maps.parts, faces, places, grid.faceCount),
    boundaryParent: maps.boundaryParent.map((index) => places[listed[piece.internalFaceCount + index]] - grid.internalFaceCount),
    replica: {
      completeCells(array) {
        const values = host.view(array);
        const width = values.length / grid.cellCount;
        team.gatherInto(values, values.subarray(width * first, width * (first + piece.cellCount)), counts.map((count) => width * count));
      },
      completeBySum: (values) => team.combine('sum', values),
    },
  };
}
