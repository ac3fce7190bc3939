import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../kernels/errors.ts';
import { readFoam } from '../formats/foam.ts';
import type { Mesh } from '../mesh.ts';
import { readContent, statOf } from './files.ts';

function fileIn(folder: string, name: string): string | undefined {
  return [join(folder, name), join(folder, `${name}.gz`)].find((path) => statOf(path));
}

/** The polyMesh folders one level further down: those of regions, or of times. */
function meshesUnder(folder: string): string[] {
  try {
    return readdirSync(folder).map((name) => join(folder, name, 'polyMesh')).filter((path) => fileIn(path, 'points'));
  } catch {
    return [];
  }
}

/** Reads a polyMesh folder, or the one in an OpenFOAM case. */
export function loadFoamFolder(path: string): Mesh {
  const constant = join(path, 'constant');
  const folder = [join(constant, 'polyMesh'), join(path, 'polyMesh'), path]
    .find((candidate) => fileIn(candidate, 'points') ?? fileIn(candidate, 'faces'));
  const others = [...meshesUnder(constant), ...meshesUnder(path)].filter((other) => other !== folder);
  if (!folder) {
    throw new InputError(path, 'The folder holds no polyMesh of its own.',
      others.length > 0 ? `Give one of: ${others.join(', ')}.` : 'Make the mesh first (blockMesh), or give the path of a mesh file.');
  }
  const mesh = readFoam(folder, (name) => {
    const file = fileIn(folder, name);
    return file === undefined ? undefined : readContent(file);
  });
  // Without -overwrite, snappyHexMesh leaves only its background mesh in constant.
  const notices = others.length > 0 ? [`Reading ${folder}. The case has other meshes too: ${others.slice(-3).join(', ')}.`] : [];
  return { ...mesh, notices };
}
