import type { DeviceArray, Kernel } from './device.ts';
import { signatureOf, type Leaf } from './signatures.ts';

const leafValue = ({ argument, path }: Leaf, args: readonly unknown[]): unknown =>
  path.reduce((value, key) => (value as Record<string, unknown>)[key], args[argument]);

/** The arrays that a launch may read or write. */
export const arrayArguments = (kernel: Kernel<never, unknown>, args: readonly unknown[]): DeviceArray[] =>
  signatureOf(kernel).leaves.filter(({ type }) => type === 'array').map((leaf) => leafValue(leaf, args) as DeviceArray);
