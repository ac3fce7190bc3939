// One rank's piece of a grid: its own cells, a ghost of every cell across a cut face, and all the faces of its own cells.
// Cells and faces keep their order and orientation, so both ranks at a cut face work out the same flux, bit for bit.
import type { HostArray } from '../../kernels/device.ts';
import type { Link } from '../../kernels/mpi/halo.ts';
import { accumulate, concatenate, gather, sequence } from '../arrays.ts';
import type { Grid, GridAllocator } from '../grid.ts';

/** Where a piece's items are in the grid that it was cut from. */
export interface Places {
  /** Without the ghosts. */
  readonly cells: Int32Array;
  readonly faces: Int32Array;
  /** Counted from the first boundary face. */
  readonly boundary: Int32Array;
}

export interface Piece { readonly grid: Grid; readonly links: readonly Link[] }

/** out[i] = values[places[i]], for items of `width` numbers. */
export function pickItems<A extends HostArray>(values: A, width: number, places: Int32Array, out?: A): A {
  const picked = out ?? new (values.constructor as new (length: number) => A)(width * places.length);
  for (let i = 0, at = 0; i < places.length; i++) {
    for (let from = places[i] * width, end = from + width; from < end; from++) picked[at++] = values[from];
  }
  return picked;
}

/** out[places[i]] = values[i] */
export function placeItems(values: HostArray, width: number, places: Int32Array, out: HostArray): void {
  for (let i = 0, at = 0; i < places.length; i++) {
    for (let to = places[i] * width, end = to + width; to < end; to++) out[to] = values[at++];
  }
}

/** Lists each item under the part of its first cell, and also under that of its second if it has one in another part. */
function listByPart(part: Int32Array, parts: number, first: Int32Array, second: Int32Array): Int32Array[] {
  const next = new Int32Array(parts + 2);
  for (let item = 0; item < first.length; item++) {
    const own = part[first[item]];
    next[own + 2]++;
    if (item < second.length && part[second[item]] !== own) next[part[second[item]] + 2]++;
  }
  accumulate(next);
  const items = new Int32Array(next[parts + 1]);
  for (let item = 0; item < first.length; item++) {
    const own = part[first[item]];
    items[next[own + 1]++] = item;
    if (item < second.length && part[second[item]] !== own) items[next[part[second[item]] + 1]++] = item;
  }
  return Array.from({ length: parts }, (_, k) => items.subarray(next[k], next[k + 1]));
}

/** How many of the ascending `values` are below `limit`. */
function countBelow(values: Int32Array, limit: number): number {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (values[middle] < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

export class Cutter {
  readonly places: readonly Places[];
  /** Each cell's number in the piece that was cut last. */
  private readonly local: Int32Array;

  /** @param part Of each cell. */
  constructor(private readonly grid: Grid, private readonly part: Int32Array, parts: number) {
    const cells = listByPart(part, parts, sequence(grid.cellCount), new Int32Array(0));
    this.places = listByPart(part, parts, grid.owner, grid.neighbour).map((faces, k) => ({
      cells: cells[k], faces,
      boundary: faces.subarray(countBelow(faces, grid.internalFaceCount)).map((face) => face - grid.internalFaceCount),
    }));
    this.local = new Int32Array(grid.cellCount);
  }

  /** @param heap Where the arrays go, if not in ordinary memory. */
  cut(rank: number, heap?: GridAllocator): Piece {
    const { grid, grid: { dimension }, local } = this;
    const { cells: owned, faces, boundary } = this.places[rank];
    const internal = faces.subarray(0, faces.length - boundary.length);
    const borders = this.bordersOf(rank, internal);
    const cells = concatenate([owned, ...borders.map(({ ghosts }) => ghosts)]);
    for (let k = 0; k < cells.length; k++) local[cells[k]] = k;
    const renumber = (cellOf: Int32Array, items: Int32Array): Int32Array => {
      const picked = gather(cellOf, items, heap?.ints(items.length));
      return gather(local, picked, picked);
    };
    const reals = (values: Float64Array, width: number, items: Int32Array): Float64Array =>
      pickItems(values, width, items, heap?.reals(width * items.length));
    return {
      links: borders.map(({ rank: other, own, ghosts }) => ({ rank: other, sent: gather(local, own), received: ghosts.length })),
      grid: {
        dimension, cellCount: owned.length, ghostCount: cells.length - owned.length, internalFaceCount: internal.length,
        faceCount: faces.length,
        patches: grid.patches.map(({ name, start, count }) =>
          ({ name, start: countBelow(faces, start), count: countBelow(faces, start + count) - countBelow(faces, start) })),
        owner: renumber(grid.owner, faces), neighbour: renumber(grid.neighbour, internal),
        volume: reals(grid.volume, 1, cells), centre: reals(grid.centre, dimension, cells),
        area: reals(grid.area, dimension, faces), delta: reals(grid.delta, dimension, faces),
        toFace: reals(grid.toFace, dimension, faces),
      },
    };
  }

  /** For each neighbour, the cells on either side of the cut, ascending: the neighbour makes the same two lists. */
  private bordersOf(rank: number, internal: Int32Array): { rank: number; own: Int32Array; ghosts: Int32Array }[] {
    const { part, grid: { owner, neighbour } } = this;
    const sides = new Map<number, Set<number>[]>();
    for (let k = 0; k < internal.length; k++) {
      const a = owner[internal[k]], b = neighbour[internal[k]];
      if (part[a] === part[b]) continue;
      const [own, ghost] = part[a] === rank ? [a, b] : [b, a];
      if (!sides.has(part[ghost])) sides.set(part[ghost], [new Set(), new Set()]);
      [own, ghost].forEach((cell, side) => sides.get(part[ghost])![side].add(cell));
    }
    return [...sides].sort(([a], [b]) => a - b).map(([other, [own, ghosts]]) =>
      ({ rank: other, own: Int32Array.from(own).sort(), ghosts: Int32Array.from(ghosts).sort() }));
  }
}

/** A copy of a grid whose arrays are in a heap. */
export function gridInHeap(grid: Grid, heap: GridAllocator): Grid {
  const entries = Object.entries(grid).map(([name, value]) => {
    if (!(value instanceof Int32Array || value instanceof Float64Array)) return [name, value];
    const moved = value instanceof Int32Array ? heap.ints(value.length) : heap.reals(value.length);
    moved.set(value);
    return [name, moved];
  });
  return Object.fromEntries(entries) as Grid;
}
