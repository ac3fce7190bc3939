/** The benchmarks run each solver until its velocity is everywhere this close to its own converged field. */
export const CLOSE_ENOUGH = 1e-3;

/** The largest distance between two fields of 3-vectors. */
export function largestDistance(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let largest = 0;
  for (let i = 0; i < a.length; i += 3) {
    largest = Math.max(largest, (a[i] - b[i]) ** 2 + (a[i + 1] - b[i + 1]) ** 2 + (a[i + 2] - b[i + 2]) ** 2);
  }
  return Math.sqrt(largest);
}
