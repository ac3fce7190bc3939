import ts from 'typescript';
import type { Dimension } from '../../kernels/device.ts';
import type { Kind } from '../../kernels/language.ts';
import type { Leaf } from '../../kernels/signatures.ts';
import type { Dialect } from './dialect.ts';
import { Lowering } from './lower.ts';
import { fieldType, lookUp, refuse } from './sources.ts';
import { atomsOf, Printer, type Data, type Value } from './values.ts';

/** A kernel's body for one `index`. It reads its arguments from a0, a1, ..., one per leaf. */
export interface LoweredKernel {
  readonly lines: readonly string[];
  readonly results: readonly string[];
  /** Whether it touches an array of vectors or tensors, and so differs between 2D and 3D. */
  readonly dimensional: boolean;
}

const SCALARS: Record<string, 'int' | 'real' | 'bool' | undefined> = { Int: 'int', Real: 'real', boolean: 'bool' };
const SCALAR_ARRAYS = ['Ints', 'Reals', 'Floats'];
const VECTOR_ARRAYS = ['Vecs', 'Tensors', 'Symmetrics', 'FloatVecs'];

/** Appends to `leaves` each argument or field that the kernel uses and that is not there yet. */
export function lowerKernel(kernel: ts.FunctionDeclaration, dialect: Dialect, dimension: Dimension, leaves: Leaf[]): LoweredKernel {
  const printer = new Printer(dialect, dimension);
  let dimensional = false;

  function leaf(type: Leaf['type'], argument: number, path: string[]): string {
    const known = leaves.findIndex((each) => each.argument === argument && each.path.join() === path.join());
    return `a${known >= 0 ? known : leaves.push({ type, argument, path }) - 1}`;
  }

  function parameter(type: ts.TypeNode, argument: number, path: string[]): Value {
    const name = type.getText();
    const scalar = SCALARS[name];
    if (scalar) return { type: scalar, code: leaf(scalar, argument, path) };
    if (name === 'Vec') return printer.compose((axis) => ({ type: 'real', code: leaf('real', argument, [...path, 'xyz'[axis]]) }));
    if (SCALAR_ARRAYS.includes(name) || VECTOR_ARRAYS.includes(name)) {
      dimensional ||= VECTOR_ARRAYS.includes(name);
      return { type: 'array', kind: (name[0].toLowerCase() + name.slice(1)) as Kind, code: leaf('array', argument, path) };
    }
    const shape = lookUp(type.getSourceFile(), name);
    if (!shape || !ts.isInterfaceDeclaration(shape)) refuse(type, 'a type that no device knows');
    return {
      type: 'struct',
      field(field) {
        const declared = fieldType(shape, field);
        return declared && parameter(declared, argument, [...path, field]);
      },
    };
  }

  const operands = kernel.parameters.slice(1).map((each, k) => parameter(each.type ?? refuse(each, 'a parameter without a type'), k, []));
  const result = new Lowering(printer).call(kernel, [{ type: 'int', code: 'index' }, ...operands]);
  return { lines: printer.lines, results: result ? atomsOf(result as Data).map((atom) => atom.code) : [], dimensional };
}
