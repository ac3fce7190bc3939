// Published points that a case lays over its lines.
import { InputError } from '../kernels/errors.ts';
import type { Reference } from '../postprocess/report.ts';
import { readText } from './file/text.ts';
import type { Case } from './load.ts';

const COORDINATES = ['x', 'y', 'z', 'distance'];

/** Reads a CSV file with one coordinate column. Each other column gives one set of points; `nan` leaves a point out. */
export function readReference(line: string, path: string, label: string): Reference[] {
  const [header, ...rows] = readText(path).split('\n')
    .map((text, index) => ({ place: `${path}:${index + 1}`, cells: text.split(',').map((cell) => cell.trim().replace(/^"(.*)"$/, '$1')) }))
    .filter(({ cells }) => cells.some(Boolean) && !cells[0].startsWith('#'));
  const axis = header?.cells.findIndex((name) => COORDINATES.includes(name)) ?? -1;
  if (axis < 0) throw new InputError(header?.place ?? path, 'The header names no coordinate.', 'Start with a line such as y,Ux, separated by commas.');
  const table = rows.map(({ place, cells }) => {
    const numbers = cells.map((cell) => (cell === '' ? NaN : Number(cell)));
    if (cells.length === header.cells.length && cells.every((cell, index) => /^(nan)?$/i.test(cell) || Number.isFinite(numbers[index]))) return numbers;
    throw new InputError(place, `This row is not ${header.cells.length} numbers.`, 'Separate them with commas, and write decimals with a point.');
  });
  return header.cells.flatMap((column, index) => (COORDINATES.includes(column) ? [] : [{
    line, column, against: header.cells[axis], label,
    points: table.map((row): [number, number] => [row[axis], row[index]]).filter((point) => point.every(Number.isFinite)),
  }]));
}

export function readReferences({ settings, origin }: Case): Reference[] {
  return Object.entries(settings.output?.lines ?? {}).flatMap(([name, { reference }]) =>
    (reference ? readReference(name, origin.path(reference.file), reference.source ?? reference.file) : []));
}
