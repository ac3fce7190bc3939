export const largest = (values: Float64Array): number => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

export const largestDifference = (a: Float64Array, b: Float64Array): number => largest(a.map((value, i) => value - b[i]));

export const rmsDifference = (a: Float64Array, b: Float64Array): number =>
  Math.sqrt(a.reduce((sum, value, i) => sum + (value - b[i]) ** 2, 0) / a.length);
