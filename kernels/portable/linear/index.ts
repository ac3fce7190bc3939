export * from './sell.ts';
