// Cuts a 3D mesh with a plane: one polygon for each cell that the plane crosses.
import type { Domain } from '../../mesh/domain.ts';
import { planeFrame, scaled } from '../../mesh/frame.ts';
import type { Mesh } from '../../mesh/mesh.ts';
import { gridCells, heightsAbove } from '../geometry.ts';
import type { Plane } from '../outputs.ts';
import type { PartInfo } from './data.ts';
import { type Part, sitesUnder } from './parts.ts';

/** The points where the mesh's edges meet the plane, each made once. */
class Crossings {
  readonly points: number[] = [];
  /** For each mesh point at or below the plane, a linked list of its crossings, numbered from 1. */
  private readonly head: Int32Array;
  private readonly next = [0];
  private readonly upperEnd = [0];

  constructor(private readonly meshPoints: Float64Array, private readonly heights: Float64Array) {
    this.head = new Int32Array(heights.length);
  }

  on(lower: number, upper: number): number {
    const { meshPoints, heights } = this;
    // All the edges from a point in the plane meet it there.
    const key = heights[lower] === 0 ? -1 : upper;
    for (let entry = this.head[lower]; entry !== 0; entry = this.next[entry]) if (this.upperEnd[entry] === key) return entry - 1;
    const share = heights[lower] / (heights[lower] - heights[upper]);
    for (let axis = 0; axis < 3; axis++) {
      this.points.push(meshPoints[3 * lower + axis] + share * (meshPoints[3 * upper + axis] - meshPoints[3 * lower + axis]));
    }
    this.upperEnd.push(key);
    this.head[lower] = this.next.push(this.head[lower]) - 1;
    return this.head[lower] - 1;
  }
}

/** Numbers the cells that have points on both sides, from 1. */
function cutCells({ cellCount, cornerStart, corners }: Mesh, above: Uint8Array, numbers: Int32Array): number[] {
  const cells: number[] = [];
  for (let cell = 0; cell < cellCount; cell++) {
    const first = cornerStart[cell], end = cornerStart[cell + 1];
    let count = 0;
    for (let k = first; k < end; k++) count += above[corners[k]];
    if (count > 0 && count < end - first) numbers[cell] = cells.push(cell);
  }
  return cells;
}

/** The faces of the cut cells, each followed by that cell's place among them. ~face stands for a face that it does not own. */
function cutFaces(side: Int32Array, numbers: Int32Array, flip: number, out: number[]): void {
  for (let face = 0; face < side.length; face++) if (numbers[side[face]] > 0) out.push(face ^ flip, numbers[side[face]] - 1);
}

/** Lists of crossings, one for each cut cell, linked through `next`. */
interface Rings { readonly head: Int32Array; readonly next: number[]; readonly crossing: number[] }

/** Going round a cell's faces from outside meets each edge once upwards and once downwards. Only the first counts. */
function gatherRings(mesh: Mesh, above: Uint8Array, faces: readonly number[], count: number, crossings: Crossings): Rings {
  const { faceStart, facePoints } = mesh;
  const rings: Rings = { head: new Int32Array(count).fill(-1), next: [], crossing: [] };
  for (let i = 0; i < faces.length; i += 2) {
    const owned = faces[i] >= 0, face = owned ? faces[i] : ~faces[i], ring = faces[i + 1];
    for (let k = faceStart[face], previous = facePoints[faceStart[face + 1] - 1]; k < faceStart[face + 1]; previous = facePoints[k++]) {
      const from = owned ? previous : facePoints[k], to = owned ? facePoints[k] : previous;
      if (above[from] || !above[to]) continue;
      rings.crossing.push(crossings.on(from, to));
      rings.head[ring] = rings.next.push(rings.head[ring]) - 1;
    }
  }
  return rings;
}

/** Sorts the corners from `first` on by their angle about their middle. `flat` holds two coordinates for each point. */
function sortRound(corners: number[], first: number, flat: Float64Array, angles: number[]): void {
  const count = corners.length - first;
  let middleX = 0, middleY = 0;
  for (let k = first; k < corners.length; k++) {
    middleX += flat[2 * corners[k]] / count;
    middleY += flat[2 * corners[k] + 1] / count;
  }
  for (let i = 0; i < count; i++) {
    const corner = corners[first + i], angle = Math.atan2(flat[2 * corner + 1] - middleY, flat[2 * corner] - middleX);
    let place = i;
    for (; place > 0 && angles[place - 1] > angle; place--) {
      angles[place] = angles[place - 1];
      corners[first + place] = corners[first + place - 1];
    }
    angles[place] = angle;
    corners[first + place] = corner;
  }
}

function inPlane(points: Float64Array, { point, normal }: Plane): Float64Array {
  const flat = new Float64Array(2 * points.length / 3);
  planeFrame(point, normal).axes.slice(0, 2).forEach(([x, y, z], axis) => {
    for (let i = 0; 3 * i < points.length; i++) flat[2 * i + axis] = points[3 * i] * x + points[3 * i + 1] * y + points[3 * i + 2] * z;
  });
  return flat;
}

function cut(domain: Domain, plane: Plane, info: PartInfo): Part {
  const { mesh } = domain;
  const heights = heightsAbove(mesh.points, plane.point, plane.normal);
  const above = new Uint8Array(heights.length);
  for (let point = 0; point < heights.length; point++) above[point] = heights[point] > 0 ? 1 : 0;
  const numbers = new Int32Array(mesh.cellCount), faces: number[] = [];
  const cells = cutCells(mesh, above, numbers);
  cutFaces(mesh.owner, numbers, 0, faces);
  cutFaces(mesh.neighbour, numbers, ~0, faces);
  const crossings = new Crossings(mesh.points, heights);
  const rings = gatherRings(mesh, above, faces, cells.length, crossings);

  const points = Float64Array.from(crossings.points), flat = inPlane(points, plane), gridCell = gridCells(domain);
  const starts = [0], corners: number[] = [], kept: number[] = [], angles: number[] = [];
  for (let ring = 0; ring < cells.length; ring++) {
    const first = corners.length;
    for (let entry = rings.head[ring]; entry >= 0; entry = rings.next[entry]) {
      if (!corners.includes(rings.crossing[entry], first)) corners.push(rings.crossing[entry]);
    }
    if (corners.length - first < 3) {
      corners.length = first;
      continue;
    }
    sortRound(corners, first, flat, angles);
    starts.push(corners.length);
    kept.push(gridCell[cells[ring]]);
  }
  const polygons = { points, starts: Int32Array.from(starts), corners: Int32Array.from(corners) };
  return { info, ...polygons, sites: sitesUnder(domain, Int32Array.from(kept), polygons) };
}

/** A plane along faces takes the cells above it, or the cells below if none lie above. Undefined if it meets no cell. */
export function slicePart(domain: Domain, plane: Plane, name: string, requested: boolean): Part | undefined {
  for (const sign of [1, -1]) {
    const part = cut(domain, { ...plane, normal: scaled(plane.normal, sign) }, { name, kind: 'slice', normal: plane.normal, requested });
    if (part.sites.cells.length > 0) return part;
  }
  return undefined;
}
