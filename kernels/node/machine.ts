import { totalmem } from 'node:os';

/** The bytes of memory that this process could get: the machine's, or its container's. */
export const machineMemory = (): number => Math.min(totalmem(), process.constrainedMemory() || Infinity);
