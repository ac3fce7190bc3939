export * from './aggregation.ts';
export * from './convert.ts';
export * from './krylov.ts';
export * from './products.ts';
export * from './sell.ts';
