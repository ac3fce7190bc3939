// Each patch as a .vtp surface, through vtk.js. Loading that takes a while, so import this file only on request.
import { join } from 'node:path';
import vtkDataArray from '@kitware/vtk.js/Common/Core/DataArray.js';
import vtkPolyData from '@kitware/vtk.js/Common/DataModel/PolyData.js';
import vtkXMLPolyDataWriter from '@kitware/vtk.js/IO/XML/XMLPolyDataWriter.js';
import type { Domain } from '../mesh/domain.ts';
import { type Vector3, vectorToWorld } from '../mesh/frame.ts';
import type { Patch } from '../mesh/grid.ts';
import type { Fields } from '../solver/problem.ts';
import type { Part } from './collections.ts';
import { writeAtomic } from './files.ts';
import { vectorAt } from './geometry.ts';
import { shearStress } from './measures.ts';
import { distinctFileNames } from './text.ts';
import { NOT_CONVERGED_COMMENT } from './vtu.ts';

const COMPRESSION_BLOCK_BYTES = 1 << 16;

/** The patch's own points, and for each face its size and then its points. */
function patchGeometry({ mesh, faceOrder }: Domain, { start, count }: Patch): { points: Float64Array; cells: Uint32Array } {
  const numbers = new Int32Array(mesh.points.length / 3).fill(-1);
  const points: number[] = [], cells: number[] = [];
  for (const face of faceOrder.subarray(start, start + count)) {
    cells.push(mesh.faceStart[face + 1] - mesh.faceStart[face]);
    for (let k = mesh.faceStart[face]; k < mesh.faceStart[face + 1]; k++) {
      const point = mesh.facePoints[k];
      if (numbers[point] < 0) numbers[point] = points.push(...vectorAt(mesh.points, point, 3)) / 3 - 1;
      cells.push(numbers[point]);
    }
  }
  return { points: Float64Array.from(points), cells: Uint32Array.from(cells) };
}

function patchSurface(domain: Domain, fields: Fields, patch: Patch, converged: boolean): string {
  const surface = vtkPolyData.newInstance();
  const { points, cells } = patchGeometry(domain, patch);
  surface.getPoints().setData(points, 3);
  (domain.mesh.dimension === 2 ? surface.getLines() : surface.getPolys()).setData(cells);
  const addArray = (name: string, numberOfComponents: number, valueOn: (face: number) => Vector3): void => {
    const values = new Float64Array(patch.count * numberOfComponents);
    for (let i = 0; i < patch.count; i++) {
      values.set(valueOn(patch.start + i).slice(0, numberOfComponents), i * numberOfComponents);
    }
    surface.getCellData().addArray(vtkDataArray.newInstance({ name, numberOfComponents, values }));
  };
  for (const [name, { components, boundary }] of Object.entries(fields.values)) {
    addArray(name, components === 1 ? 1 : 3, (face) => {
      const value = vectorAt(boundary, face - domain.grid.internalFaceCount, components);
      return components === 1 ? value : vectorToWorld(domain.frame, ...value);
    });
  }
  if (fields.viscousForce) addArray('wallShearStress', 3, (face) => shearStress(domain, fields, face));
  if (fields.yPlus) addArray('yPlus', 1, (face) => vectorAt(fields.yPlus!, face - domain.grid.internalFaceCount, 1));
  const writer = vtkXMLPolyDataWriter.newInstance();
  writer.setBlockSize(COMPRESSION_BLOCK_BYTES);
  const text: string = writer.write(surface);
  return converged ? text : `${text}\n${NOT_CONVERGED_COMMENT}`;
}

/** Returns each patch's file, relative to the folder. */
export function writeSurfaces(folder: string, domain: Domain, fields: Fields, converged: boolean): Part[] {
  const patches = domain.grid.patches.filter(({ count }) => count > 0);
  const fileNames = distinctFileNames(patches.map(({ name }) => name));
  return patches.map((patch, i) => {
    const file = `patches/${fileNames[i]}.vtp`;
    writeAtomic(join(folder, file), patchSurface(domain, fields, patch, converged));
    return { name: patch.name, file };
  });
}
