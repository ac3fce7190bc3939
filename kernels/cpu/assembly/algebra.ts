// SIMD kernels for mod. SELL in slices of four rows. Ranges count slices, unless a kernel says otherwise.
// Beside the column numbers, `runs` has one number for each group of four slots: the first column where the four are
// consecutive, so that one load fetches them and their column numbers are never read, and -1 elsewhere.
// `runs` is a null pointer where too few groups are consecutive to pay for the test.

@inline function intAt(array: usize, index: i32): i32 {
  return load<i32>(array + (<usize>index << 2));
}

@inline function fourAt(array: usize, index: i32): v128 {
  return v128.load(array + (<usize>index << 2));
}

/** Ghost values may follow the last row, so the last slice is stored number by number. */
@inline function storeRows(array: usize, row: i32, rows: i32, values: v128): void {
  const at = array + (<usize>row << 2);
  if (row + 4 <= rows) {
    v128.store(at, values);
  } else {
    v128.store32_lane(at, values, 0);
    if (row + 1 < rows) v128.store32_lane(at, values, 1, 4);
    if (row + 2 < rows) v128.store32_lane(at, values, 2, 8);
  }
}

@inline function consecutive(first: i32): v128 {
  return i32x4.add(i32x4.splat(first), i32x4(0, 1, 2, 3));
}

@inline function gather(x: usize, columns: usize): v128 {
  let values = v128.load32_zero(x + (<usize>load<i32>(columns) << 2));
  values = v128.load32_lane(x + (<usize>load<i32>(columns, 4) << 2), values, 1);
  values = v128.load32_lane(x + (<usize>load<i32>(columns, 8) << 2), values, 2);
  return v128.load32_lane(x + (<usize>load<i32>(columns, 12) << 2), values, 3);
}

/** The sum of a (x[j] - own) for each row of a slice. */
@inline function sliceSum(slice: i32, sliceStart: usize, columns: usize, runs: usize, entries: usize, x: usize, own: v128): v128 {
  const end = <usize>intAt(sliceStart, slice + 1) << 2;
  let at = <usize>intAt(sliceStart, slice) << 2;
  let sum = f32x4.splat(0);
  if (runs == 0) {
    for (; at < end; at += 16) sum = f32x4.add(sum, f32x4.mul(v128.load(entries + at), f32x4.sub(gather(x, columns + at), own)));
    return sum;
  }
  for (; at < end; at += 16) {
    const first = load<i32>(runs + (at >> 2));
    const values = first >= 0 ? fourAt(x, first) : gather(x, columns + at);
    sum = f32x4.add(sum, f32x4.mul(v128.load(entries + at), f32x4.sub(values, own)));
  }
  return sum;
}

/** Ranges count groups of four slots. Returns how many are consecutive. */
export function findRuns(from: i32, to: i32, columns: usize, runs: usize): f64 {
  let found = 0;
  for (let group = from; group < to; group++) {
    const four = fourAt(columns, group << 2);
    const first = i32x4.extract_lane(four, 0);
    const isRun = i32x4.all_true(i32x4.eq(four, consecutive(first)));
    store<i32>(runs + (<usize>group << 2), select<i32>(first, -1, isRun));
    found += <i32>isRun;
  }
  return <f64>found;
}

/** Ranges count chunks of rows. Sets touches[chunk * chunks + other] where a chunk reads the rows of another. */
export function findTouchingChunks(
  from: i32, to: i32, chunkShift: i32, chunks: i32, rows: i32, sliceStart: usize, columns: usize, touches: usize,
): void {
  for (let chunk = from; chunk < to; chunk++) {
    const end = intAt(sliceStart, (min(rows, (chunk + 1) << chunkShift) + 3) >> 2);
    const partialSlice = chunk == chunks - 1 && (rows & 3) != 0 ? intAt(sliceStart, rows >> 2) : end;
    for (let at = intAt(sliceStart, chunk << (chunkShift - 2)); at < end; at++) {
      const column = intAt(columns, at);
      const pastLastRow = at >= partialSlice && (at & 3) >= (rows & 3);
      if (column < rows && !pastLastRow) store<i32>(touches + (<usize>(chunk * chunks + (column >> chunkShift)) << 2), 1);
    }
  }
}

/** y = A x, or y = b - A x where b is given. */
export function sellProduct(
  from: i32, to: i32, rows: i32, sliceStart: usize, columns: usize, runs: usize, entries: usize, rowSum: usize,
  b: usize, x: usize, y: usize,
): void {
  for (let slice = from; slice < to; slice++) {
    const row = slice << 2;
    const own = fourAt(x, row);
    const product = f32x4.add(sliceSum(slice, sliceStart, columns, runs, entries, x, own), f32x4.mul(fourAt(rowSum, row), own));
    storeRows(y, row, rows, b == 0 ? product : f32x4.sub(fourAt(b, row), product));
  }
}

export function sellTransfer(
  from: i32, to: i32, rows: i32, sliceStart: usize, columns: usize, entries: usize, x: usize, y: usize, add: i32,
): void {
  for (let slice = from; slice < to; slice++) {
    const end = <usize>intAt(sliceStart, slice + 1) << 2;
    let sum = add ? fourAt(y, slice << 2) : f32x4.splat(0);
    for (let at = <usize>intAt(sliceStart, slice) << 2; at < end; at += 16) {
      sum = f32x4.add(sum, f32x4.mul(v128.load(entries + at), gather(x, columns + at)));
    }
    storeRows(y, slice << 2, rows, sum);
  }
}

/** Those of four entries whose columns are rows of the slice itself, and zero for the others. */
@inline function localEntries(entries: v128, columns: v128, slice: i32): v128 {
  return v128.and(entries, i32x4.eq(i32x4.shr_s(columns, 2), i32x4.splat(slice)));
}

/**
 * Gauss-Seidel from slice to slice and Jacobi within one. Ranges count a list of chunks that do not touch.
 * Where a slice's own couplings make up over half the diagonal, as across a few thin cells, the step is damped:
 * plain Jacobi would only flip the sign of an error that alternates there.
 */
export function sellSweep(
  from: i32, to: i32, chunkList: usize, chunkShift: i32, step: i32, rows: i32, sliceStart: usize, columns: usize, runs: usize,
  entries: usize, diagonal: usize, rowSum: usize, b: usize, x: usize,
): void {
  for (let listed = from; listed < to; listed++) {
    const chunk = intAt(chunkList, listed);
    const first = chunk << (chunkShift - 2);
    const end = (min(rows, (chunk + 1) << chunkShift) + 3) >> 2;
    const stop = step > 0 ? end : first - 1;
    for (let slice = step > 0 ? first : end - 1; slice != stop; slice += step) {
      const row = slice << 2;
      const own = fourAt(x, row);
      let residual = f32x4.sub(fourAt(b, row), f32x4.mul(fourAt(rowSum, row), own));
      let weight = fourAt(diagonal, row);
      const last = <usize>intAt(sliceStart, slice + 1) << 2;
      for (let at = <usize>intAt(sliceStart, slice) << 2; at < last; at += 16) {
        const four = v128.load(entries + at);
        const run = runs == 0 ? -1 : load<i32>(runs + (at >> 2));
        let values: v128;
        if (run >= 0) {
          values = fourAt(x, run);
          if (<u32>(run - row + 3) < 7) weight = f32x4.sub(weight, localEntries(four, consecutive(run), slice));
        } else {
          values = gather(x, columns + at);
          weight = f32x4.sub(weight, localEntries(four, v128.load(columns + at), slice));
        }
        residual = f32x4.sub(residual, f32x4.mul(four, f32x4.sub(values, own)));
      }
      const pivot = f32x4.pmax(fourAt(diagonal, row), f32x4.mul(weight, f32x4.splat(<f32>(2.0 / 3.0))));
      const inverse = v128.and(f32x4.div(f32x4.splat(1), pivot), f32x4.gt(pivot, f32x4.splat(0)));
      storeRows(x, row, rows, f32x4.add(own, f32x4.mul(residual, inverse)));
    }
  }
}

@inline function itemAt(array: usize, index: i32, itemShift: usize): v128 {
  return itemShift == 3 ? v128.load64_zero(array + (<usize>index << 3)) : v128.load(array + (<usize>index << 4));
}

/** Gauss-Seidel row by row, with a vector's components in the lanes. An item has 2^itemShift bytes. */
@inline function sweepItems(
  chunk: i32, chunkShift: i32, step: i32, rows: i32, sliceStart: usize, columns: usize, entries: usize, diagonal: usize,
  rowSum: usize, b: usize, x: usize, itemShift: usize,
): void {
  const first = chunk << chunkShift;
  const end = min(rows, (chunk + 1) << chunkShift);
  const stop = step > 0 ? end : first - 1;
  for (let row = step > 0 ? first : end - 1; row != stop; row += step) {
    const own = itemAt(x, row, itemShift);
    const pivot = load<f32>(diagonal + (<usize>row << 2));
    if (!(pivot > 0)) continue;
    let residual = f32x4.sub(itemAt(b, row, itemShift), f32x4.mul(v128.load32_splat(rowSum + (<usize>row << 2)), own));
    const last = <usize>intAt(sliceStart, (row >> 2) + 1) << 2;
    for (let at = <usize>(intAt(sliceStart, row >> 2) + (row & 3)) << 2; at < last; at += 16) {
      const change = f32x4.sub(itemAt(x, load<i32>(columns + at), itemShift), own);
      residual = f32x4.sub(residual, f32x4.mul(v128.load32_splat(entries + at), change));
    }
    const next = f32x4.add(own, f32x4.mul(residual, f32x4.splat(1 / pivot)));
    if (itemShift == 3) v128.store64_lane(x + (<usize>row << 3), next, 0);
    else v128.store(x + (<usize>row << 4), next);
  }
}

export function sellSweepVectors(
  from: i32, to: i32, chunkList: usize, chunkShift: i32, step: i32, rows: i32, sliceStart: usize, columns: usize, dimension: i32,
  entries: usize, diagonal: usize, rowSum: usize, b: usize, x: usize,
): void {
  for (let listed = from; listed < to; listed++) {
    const chunk = intAt(chunkList, listed);
    if (dimension == 2) sweepItems(chunk, chunkShift, step, rows, sliceStart, columns, entries, diagonal, rowSum, b, x, 3);
    else sweepItems(chunk, chunkShift, step, rows, sliceStart, columns, entries, diagonal, rowSum, b, x, 4);
  }
}

// From here on, ranges count numbers and start at multiples of four.

export function zeroFloats(from: i32, to: i32, x: usize): void {
  let i = from;
  for (; i + 4 <= to; i += 4) v128.store(x + (<usize>i << 2), f32x4.splat(0));
  for (; i < to; i++) store<f32>(x + (<usize>i << 2), 0);
}

/** Multiplies in f64, where the square of a small residual cannot underflow. */
export function dotFloats(from: i32, to: i32, x: usize, y: usize): f64 {
  let low = f64x2.splat(0);
  let high = f64x2.splat(0);
  let i = from;
  for (; i + 4 <= to; i += 4) {
    const p = x + (<usize>i << 2);
    const q = y + (<usize>i << 2);
    low = f64x2.add(low, f64x2.mul(f64x2.promote_low_f32x4(v128.load64_zero(p)), f64x2.promote_low_f32x4(v128.load64_zero(q))));
    const upper = f64x2.promote_low_f32x4(v128.load64_zero(p, 8));
    high = f64x2.add(high, f64x2.mul(upper, f64x2.promote_low_f32x4(v128.load64_zero(q, 8))));
  }
  const both = f64x2.add(low, high);
  let sum = f64x2.extract_lane(both, 0) + f64x2.extract_lane(both, 1);
  for (; i < to; i++) sum += <f64>load<f32>(x + (<usize>i << 2)) * <f64>load<f32>(y + (<usize>i << 2));
  return sum;
}

export function combineFloats(from: i32, to: i32, out: usize, a: usize, x: usize, b: usize, y: usize): void {
  const first = f32x4.splat(<f32>load<f64>(a));
  const second = f32x4.splat(<f32>load<f64>(b));
  for (let i = from; i < to; i += 4) {
    storeRows(out, i, to, f32x4.add(f32x4.mul(first, fourAt(x, i)), f32x4.mul(second, fourAt(y, i))));
  }
}
