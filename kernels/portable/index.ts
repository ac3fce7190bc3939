// Every portable kernel. The build compiles what this file exports, and devices find a kernel's name here.
export * from './linear/index.ts';
