// A value on its way to another rank. Its arrays of numbers travel beside it as they are, because copying them into
// one message and out again takes several times as long as sending them.
import { DefaultSerializer, Deserializer } from 'node:v8';
import type { HostArray } from '../../device.ts';

const ARRAY_TYPES = [Int32Array, Float32Array, Float64Array] as const;

/** Makes the array that arriving numbers go into. */
export type Shelf = (type: (typeof ARRAY_TYPES)[number], length: number) => HostArray;

export function packParcel(value: unknown): { label: Uint8Array; arrays: HostArray[] } {
  const arrays: HostArray[] = [];
  const serializer: DefaultSerializer = Object.assign(new DefaultSerializer(), {
    _writeHostObject(array: HostArray): void {
      serializer.writeUint32(ARRAY_TYPES.findIndex((type) => array instanceof type));
      serializer.writeUint32(array.length);
      arrays.push(array);
    },
  });
  serializer.writeHeader();
  serializer.writeValue(value);
  return { label: serializer.releaseBuffer(), arrays };
}

/** The value, and in the order of packing its arrays, which are still to be filled. */
export function openParcel<T>(label: Uint8Array, shelf: Shelf): { value: T; arrays: HostArray[] } {
  const arrays: HostArray[] = [];
  const deserializer: Deserializer = Object.assign(new Deserializer(label), {
    _readHostObject(): HostArray {
      const [type, length] = [deserializer.readUint32(), deserializer.readUint32()];
      arrays.push(shelf(ARRAY_TYPES[type], length));
      return arrays.at(-1)!;
    },
  });
  deserializer.readHeader();
  return { value: deserializer.readValue() as T, arrays };
}
