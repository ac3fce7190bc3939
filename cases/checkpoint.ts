// A checkpoint holds the solver's state in the input mesh's order, so it suits any back end, ordering or partition.
//
//   "EDDYLINE", format version (u32), header bytes (u32), JSON header padded to 8 bytes, f64 arrays, CRC-32 of all before
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { InputError } from '../kernels/errors.ts';
import type { Domain } from '../mesh/domain.ts';
import { pickItems, placeItems } from '../mesh/items.ts';
import type { Mesh } from '../mesh/mesh.ts';
import { bytesOf, writeAtomic } from '../postprocess/files.ts';
import type { Table } from '../postprocess/table.ts';
import type { SolverState } from '../solver/problem.ts';
import { mapValues } from './records.ts';

export const CHECKPOINT_FILE = 'checkpoint.bin';
const MAGIC = 'EDDYLINE';
const VERSION = 1;
const PREFIX_BYTES = 16;

/** What a state belongs to. */
export interface Identity {
  readonly physics: 'flow' | 'poisson';
  readonly dimension: number;
  readonly cells: number;
  readonly faces: number;
  /** A checksum of the points and of the cells on either side of each face. */
  readonly mesh: number;
}

export interface Checkpoint {
  readonly identity: Identity;
  /** Per cell and per face of the mesh; fluxes are positive out of the mesh's owner. */
  readonly state: SolverState;
  readonly residuals: Table;
  /** Of a steady run that follows any. They come last in the file, so a reader may do without them. */
  readonly forces?: Table;
}

type Lengths = Record<string, number>;
interface TableShape { columns: readonly string[]; rows: number }
interface Header extends TableShape { identity: Identity; numbers: string[]; cells: Lengths; faces: Lengths; forces?: TableShape }

const shapeOf = ({ columns, rows }: Table): TableShape => ({ columns, rows: rows.length });

// zlib restarts the sum when it is given an empty array.
const checksum = (parts: Uint8Array[]): number => parts.reduce((sum, part) => (part.length > 0 ? crc32(part, sum) : sum), 0);

/** @param sampled If the mesh is only a sample of a box, that box's size. */
export function identify(
  mesh: Mesh, dimension: number, physics: Identity['physics'], sampled?: { cellCount: number; cells: readonly number[] },
): Identity {
  const sum = checksum([mesh.points, mesh.owner, mesh.neighbour, Int32Array.from(sampled?.cells ?? [])].map(bytesOf));
  return { physics, dimension, cells: (sampled ?? mesh).cellCount, faces: mesh.faceCount, mesh: sum };
}

/** Why a saved state cannot continue in this run, if it cannot. */
export function mismatch(saved: Identity, present: Identity): string | undefined {
  if (saved.cells !== present.cells) return `another mesh, of ${saved.cells} cells; this one has ${present.cells}`;
  if (saved.faces !== present.faces || saved.mesh !== present.mesh) return 'another mesh with as many cells';
  if (saved.dimension !== present.dimension) return `a ${saved.dimension}D run`;
  return saved.physics === present.physics ? undefined : `a ${saved.physics} case`;
}

function reorderCells(order: Int32Array, values: Float64Array, toMesh: boolean): Float64Array {
  const moved = new Float64Array(values.length);
  (toMesh ? placeItems : pickItems)(values, values.length / order.length, order, moved);
  return moved;
}

function reorderFluxes(domain: Domain, fluxes: Float64Array, toMesh: boolean): Float64Array {
  const { mesh, grid, cellOrder, faceOrder, periodic } = domain;
  const moved = new Float64Array(toMesh ? mesh.faceCount : grid.faceCount);
  const [gridOwner, meshOwner] = [grid.owner, mesh.owner];
  for (let face = 0; face < faceOrder.length; face++) {
    const meshFace = faceOrder[face];
    const sign = cellOrder[gridOwner[face]] === meshOwner[meshFace] ? 1 : -1;
    if (toMesh) moved[meshFace] = sign * fluxes[face];
    else moved[face] = sign * fluxes[meshFace];
  }
  // Another ordering may stand for a periodic pair by its other face.
  for (const { gridFaces, meshFaces: [first, second] } of toMesh ? periodic : []) {
    gridFaces.forEach((face, i) => { moved[faceOrder[face] === first[i] ? second[i] : first[i]] = -fluxes[face]; });
  }
  return moved;
}

export function reorderState(domain: Domain, state: SolverState, to: 'mesh' | 'grid'): SolverState {
  return {
    numbers: state.numbers,
    cells: mapValues(state.cells, (values) => reorderCells(domain.cellOrder, values, to === 'mesh')),
    faces: mapValues(state.faces, (fluxes) => reorderFluxes(domain, fluxes, to === 'mesh')),
  };
}

export function writeCheckpoint(path: string, { identity, state, residuals, forces }: Checkpoint): void {
  const header: Header = {
    identity,
    numbers: Object.keys(state.numbers),
    cells: mapValues(state.cells, ({ length }) => length),
    faces: mapValues(state.faces, ({ length }) => length),
    ...shapeOf(residuals),
    forces: forces && shapeOf(forces),
  };
  const json = JSON.stringify(header);
  const headerBytes = Math.ceil(Buffer.byteLength(json) / 8) * 8;
  const head = Buffer.alloc(PREFIX_BYTES + headerBytes, ' ');
  head.write(MAGIC);
  head.writeUInt32LE(VERSION, 8);
  head.writeUInt32LE(headerBytes, 12);
  head.write(json, PREFIX_BYTES);
  // The numbers go in an array too, because JSON has no Infinity.
  const arrays = [
    Float64Array.from(Object.values(state.numbers)), ...Object.values(state.cells), ...Object.values(state.faces),
    Float64Array.from(residuals.rows.flat()), Float64Array.from(forces?.rows.flat() ?? []),
  ];
  const parts = [head, ...arrays.map(bytesOf)];
  writeAtomic(path, [...parts, bytesOf(Uint32Array.of(checksum(parts)))]);
}

const PIECES_FOLDER = 'checkpoint';

/** A box in pieces has a file of the same format for each rank: see parallel/box-checkpoint.ts. */
export const checkpointPiece = (out: string, generation: number, rank: number): string => join(out, PIECES_FOLDER, `${generation}-${rank}.bin`);

export function dropOtherPieces(out: string, generation: number): void {
  const isOther = (name: string): boolean => /^\d+-\d+\.bin$/.test(name) && !name.startsWith(`${generation}-`);
  for (const name of readdirSync(join(out, PIECES_FOLDER)).filter(isOther)) rmSync(join(out, PIECES_FOLDER, name));
}

export function readCheckpoint(path: string): Checkpoint {
  const refuse = (problem: string): never => {
    throw new InputError(path, problem, 'Run without --restart to start afresh.');
  };
  const bytes = readFileSync(path);
  if (bytes.length < PREFIX_BYTES + 4 || bytes.toString('latin1', 0, 8) !== MAGIC) refuse('This is not an Eddyline checkpoint.');
  const version = bytes.readUInt32LE(8);
  if (version !== VERSION) refuse(`The checkpoint has format ${version}, and this Eddyline reads format ${VERSION}.`);
  const end = bytes.length - 4;
  if (checksum([bytes.subarray(0, end)]) !== bytes.readUInt32LE(end)) refuse('The checkpoint is damaged: its checksum is wrong.');

  let offset = PREFIX_BYTES + bytes.readUInt32LE(12);
  const header = JSON.parse(bytes.toString('utf8', PREFIX_BYTES, offset)) as Header;
  const take = (length: number): Float64Array => {
    if (offset + 8 * length > end) refuse('The checkpoint is damaged: it holds less than its header promises.');
    const values = new Float64Array(length);
    offset += bytes.copy(bytesOf(values), 0, offset, offset + 8 * length);
    return values;
  };
  const numbers = Object.fromEntries(header.numbers.map((name) => [name, take(1)[0]]));
  const state = { numbers, cells: mapValues(header.cells, take), faces: mapValues(header.faces, take) };
  const takeTable = ({ columns, rows }: TableShape): Table =>
    ({ columns, rows: Array.from({ length: rows }, () => [...take(columns.length)]) });
  return { identity: header.identity, state, residuals: takeTable(header), forces: header.forces && takeTable(header.forces) };
}
