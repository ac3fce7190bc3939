import { InputError } from '../../kernels/errors.ts';
import type { Mesh } from '../mesh.ts';
import { readFluent } from './fluent.ts';
import { readGmsh } from './gmsh.ts';
import { readSu2 } from './su2.ts';

/** Undoes what an editor may do to a text file: a byte-order mark, or UTF-16. */
export function plainBytes(bytes: Uint8Array): Uint8Array {
  const [first, second, third] = bytes;
  if (first === 0xef && second === 0xbb && third === 0xbf) return bytes.subarray(3);
  const isLittle = (first === 0xff && second === 0xfe) || (first > 0 && second === 0);
  const isBig = (first === 0xfe && second === 0xff) || (first === 0 && second > 0);
  if ((!isLittle && !isBig) || bytes.length > 2 ** 29) return bytes;
  const units = Uint8Array.from(bytes, (_, at) => bytes[isBig ? at ^ 1 : at]);
  return new TextEncoder().encode(new TextDecoder('utf-16le').decode(units));
}

export const headOf = (bytes: Uint8Array): string => new TextDecoder().decode(bytes.subarray(0, 65536));

const OTHER_FORMATS: readonly (readonly [RegExp, string])[] = [
  [/^.HDF/, 'It is an HDF5 file (CGNS, MED or Fluent .h5). Export it as an ASCII Fluent mesh, or convert it with gmsh.'],
  [/^solid\b|^ISO-10303/, 'It is a surface or a CAD model, not a mesh. Mesh its volume first, with Gmsh or snappyHexMesh.'],
  [/^version \S*git-lfs/, 'It is a Git LFS pointer. Fetch the mesh with git lfs pull.'],
];

/** Reads a mesh that is one file. The content tells the format, since `.msh` may be Gmsh's or Fluent's. */
export function readMeshFile(source: string, bytes: Uint8Array): Mesh {
  const head = headOf(bytes).trimStart();
  if (head.startsWith('$')) return readGmsh(source, bytes);
  if (/^\(\s*\d/.test(head)) return readFluent(source, bytes);
  if (/^[ \t]*(NDIME|NZONE|IZONE)[ \t]*=/im.test(head)) return readSu2(source, bytes);
  const remedy = OTHER_FORMATS.find(([pattern]) => pattern.test(head))?.[1]
    ?? 'Give a Gmsh, SU2 or ASCII Fluent mesh, an OpenFOAM case or polyMesh folder, or a Gmsh script named *.geo.';
  throw new InputError(source, bytes.length === 0 ? 'The file is empty.' : 'The file is in no mesh format that Eddyline reads.',
    remedy);
}
