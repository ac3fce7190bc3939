// A mesh that rank 0 holds whole, outside its solver heap: it deals out the pieces, and gathers their results.
import type { HostDevice } from '../../kernels/device.ts';
import { LinkedHalo } from '../../kernels/mpi/halo.ts';
import type { World } from '../../kernels/mpi/node/world.ts';
import type { Grid } from '../../mesh/grid.ts';
import { partition } from '../../mesh/parallel/partition.ts';
import { Cutter, gridInHeap, pickItems, type Piece, type Places } from '../../mesh/parallel/piece.ts';
import { gridAllocator } from '../../solver/flow/memory.ts';
import type { SolverState } from '../../solver/problem.ts';
import { assemble, mapFields, mapState, type Numbers, type Visitor } from './arrays.ts';
import type { Share } from './orders.ts';

interface Dealt { readonly piece: Piece; readonly start: SolverState | undefined }

export const withHalo = (world: World, host: HostDevice, { grid, links }: Piece): Grid =>
  ({ ...grid, halo: new LinkedHalo(world, host, grid.cellCount, links) });

/** The share of rank 0. */
export function dealGrid(world: World, host: HostDevice, grid: Grid, start: SolverState | undefined): Share {
  const cutter = new Cutter(grid, partition(grid, world.size), world.size);
  const counts = { cells: grid.cellCount, faces: grid.faceCount, boundary: grid.faceCount - grid.internalFaceCount };
  const startOf = (places: Places): SolverState | undefined =>
    start && mapState(start, (values, over) => pickItems(values, values.length / counts[over], places[over]));
  for (let rank = 1; rank < world.size; rank++) world.send(rank, { piece: cutter.cut(rank), start: startOf(cutter.places[rank]) });

  function* parts(own: Numbers, over: keyof Places): Generator<[Int32Array, Numbers]> {
    for (const [rank, places] of cutter.places.entries()) yield [places[over], rank === 0 ? own : world.receive<Numbers>(rank)];
  }
  const gather: Visitor = (own, over) => assemble(parts(own, over), counts[over]);
  return {
    grid: withHalo(world, host, cutter.cut(0, gridAllocator(host))),
    start: startOf(cutter.places[0]),
    fields: (own) => mapFields(own, gather),
    state: (own) => mapState(own, gather),
    cells: (own) => cutter.places.flatMap(({ cells }, rank) => (rank === 0 ? own : world.receive<number[]>(rank)).map((cell) => cells[cell])),
  };
}

/** The share of any other rank. */
export function receiveGrid(world: World, host: HostDevice): Share {
  const { piece, start } = world.receive<Dealt>(0);
  const send = <T>(own: T): T => (world.send(0, own), own);
  return {
    grid: withHalo(world, host, { ...piece, grid: gridInHeap(piece.grid, gridAllocator(host)) }),
    start,
    fields: (own) => mapFields(own, send),
    state: (own) => mapState(own, send),
    cells: (own) => send([...own]),
  };
}
