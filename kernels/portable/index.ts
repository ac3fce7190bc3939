// Every portable kernel. The build compiles what this file exports, and devices find a kernel's name here.
export * from './linear/index.ts';
export * from './flow/anderson.ts';
export * from './flow/boundary.ts';
export * from './flow/coarsening.ts';
export * from './flow/forces.ts';
export * from './flow/geometry.ts';
export * from './flow/gradient.ts';
export * from './flow/lines.ts';
export * from './flow/openings.ts';
export * from './flow/poisson.ts';
export * from './flow/residual.ts';
export * from './flow/simple.ts';
export * from './flow/transfer.ts';
export * from './flow/transport.ts';
export * from './flow/scalars.ts';
export * from './flow/sst.ts';
export * from './flow/time.ts';
