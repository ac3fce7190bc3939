// A value on its way to another rank. Its arrays of numbers travel beside it as they are, because copying them into
// one message and out again takes several times as long as sending them.
import { Deserializer, Serializer } from 'node:v8';
import type { HostArray } from '../../device.ts';

const ARRAY_TYPES = [Int32Array, Float32Array, Float64Array] as const;
export type ArrayType = (typeof ARRAY_TYPES)[number];

/** Makes the array that arriving numbers go into. */
export type Shelf = (type: ArrayType, length: number) => HostArray;

export function packParcel(value: unknown): { label: Uint8Array; arrays: HostArray[] } {
  const arrays: HostArray[] = [];
  const serializer = Object.assign(new Serializer(), {
    _writeHostObject(array: HostArray): void {
      serializer.writeUint32(ARRAY_TYPES.findIndex((type) => array instanceof type));
      serializer.writeUint32(array.length);
      arrays.push(array);
    },
  }) as unknown as Serializer & { _setTreatArrayBufferViewsAsHostObjects(flag: boolean): void };
  serializer._setTreatArrayBufferViewsAsHostObjects(true);
  serializer.writeHeader();
  serializer.writeValue(value);
  return { label: serializer.releaseBuffer(), arrays };
}

/** The value, and in the order of packing its arrays, which are still to be filled. */
export function openParcel<T>(label: Uint8Array, shelf: Shelf): { value: T; arrays: HostArray[] } {
  const arrays: HostArray[] = [];
  const deserializer: Deserializer = Object.assign(new Deserializer(label), {
    _readHostObject: (): HostArray => arrays[arrays.push(shelf(ARRAY_TYPES[deserializer.readUint32()], deserializer.readUint32())) - 1],
  });
  deserializer.readHeader();
  return { value: deserializer.readValue() as T, arrays };
}
