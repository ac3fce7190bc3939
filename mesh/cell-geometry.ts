import type { FaceMeasures } from './face-geometry.ts';
import type { Grid } from './grid.ts';

/** Faces, and the cell on one side of each. -1 skips a face. */
export interface Side extends FaceMeasures {
  readonly cells: Int32Array;
  /** 1 if the areas point out of these cells, and otherwise -1. */
  readonly sign: number;
}

function sumCentres(dimension: number, { cells, centre }: Side, sum: Float64Array, count: Float64Array): void {
  for (let face = 0; face < cells.length; face++) {
    const cell = cells[face];
    if (cell < 0) continue;
    const from = dimension * face, to = dimension * cell;
    count[cell]++;
    sum[to] += centre[from];
    sum[to + 1] += centre[from + 1];
    if (dimension === 3) sum[to + 2] += centre[from + 2];
  }
}

function divide(dimension: number, vectors: Float64Array, divisors: Float64Array): void {
  for (let cell = 0; cell < divisors.length; cell++) {
    for (let at = dimension * cell; at < dimension * (cell + 1); at++) vectors[at] /= divisors[cell];
  }
}

/** Adds up the pyramids from each cell's apex to its faces. Both sums are `dimension` times too large. */
function sumPyramids(dimension: number, side: Side, apex: Float64Array, volume: Float64Array, moment: Float64Array): void {
  const { cells, area, centre, sign } = side;
  for (let face = 0; face < cells.length; face++) {
    const cell = cells[face];
    if (cell < 0) continue;
    const from = dimension * face, to = dimension * cell;
    const x = centre[from] - apex[to], y = centre[from + 1] - apex[to + 1];
    const z = dimension === 3 ? centre[from + 2] - apex[to + 2] : 0;
    const size = sign * (x * area[from] + y * area[from + 1] + (dimension === 3 ? z * area[from + 2] : 0));
    volume[cell] += size;
    moment[to] += size * x;
    moment[to + 1] += size * y;
    if (dimension === 3) moment[to + 2] += size * z;
  }
}

function finishCells(dimension: number, centre: Float64Array, volume: Float64Array, moment: Float64Array): void {
  for (let cell = 0; cell < volume.length; cell++) {
    const reach = dimension / (dimension + 1) / volume[cell];
    for (let at = dimension * cell; at < dimension * (cell + 1); at++) centre[at] += reach * moment[at];
    volume[cell] /= dimension;
  }
}

/** The mean of each cell's face centres. `centre` and `count` start at zero. */
export function roughCentres(dimension: number, sides: readonly Side[], centre: Float64Array, count: Float64Array): void {
  for (const side of sides) sumCentres(dimension, side, centre, count);
  divide(dimension, centre, count);
}

/** Fills in the grid's volumes and centroids. It borrows `delta`, which must still be zero, as working space. */
export function measureCells({ dimension, centre, volume, delta }: Grid, sides: readonly Side[]): void {
  roughCentres(dimension, sides, centre, volume);
  volume.fill(0);
  for (const side of sides) sumPyramids(dimension, side, centre, volume, delta);
  finishCells(dimension, centre, volume, delta);
}

/** Turns the face centres in `toFace` into offsets from their owners, and fills in `delta`, periodic shifts apart. */
export function measureOffsets({ dimension, faceCount, internalFaceCount, owner, neighbour, centre, delta, toFace }: Grid): void {
  for (let face = 0; face < faceCount; face++) {
    const at = dimension * face, own = dimension * owner[face];
    const other = face < internalFaceCount ? dimension * neighbour[face] : -1;
    for (let axis = 0; axis < dimension; axis++) {
      const here = centre[own + axis], offset = toFace[at + axis] - here;
      toFace[at + axis] = offset;
      delta[at + axis] = other < 0 ? offset : centre[other + axis] - here;
    }
  }
}
