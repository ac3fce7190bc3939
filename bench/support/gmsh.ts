import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../../kernels/node/assets.ts';
import { cached } from './cache.ts';
import { execute, requirePrograms } from './programs.ts';

/** Meshes a script of bench/geometry, and returns the file: ASCII, as Gmsh writes by default. */
export function gmshMesh(script: string, parameters: Readonly<Record<string, number>> = {}, format = 'msh41'): string {
  const source = packagePath('bench', 'geometry', `${script}.geo`);
  const numbers = Object.entries(parameters).flatMap(([name, value]) => ['-setnumber', name, String(value)]);
  const { folder } = cached(script, [readFileSync(source, 'utf8'), numbers, format], (folder) => {
    requirePrograms({ gmsh: 'gmsh' });
    execute('gmsh', ['-3', ...numbers, '-format', format, source, '-o', join(folder, 'mesh.msh')]);
  });
  return join(folder, 'mesh.msh');
}
