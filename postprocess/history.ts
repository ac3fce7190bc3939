// Probes and forces against time, in a CSV file that grows as the run goes.
import { appendFileSync, existsSync, readFileSync, statSync, truncateSync } from 'node:fs';
import type { Fields } from '../solver/problem.ts';
import { writeFailure } from './files.ts';
import { dominantOscillation, type Oscillation } from './frequency.ts';
import { type ForceMeasures, measureForces, measureProbes, type OutputPlan, sampleColumns } from './outputs.ts';
import { csvRow, type Table, writeCsv } from './table.ts';
import { csvText } from './text.ts';

export const forceEntries = (forces: Readonly<Record<string, ForceMeasures>>): [column: string, value: number][] =>
  Object.entries(forces).flatMap(([name, { force: [Fx, Fy, Fz], cd, cl }]) =>
    Object.entries({ Fx, Fy, Fz, cd, cl }).flatMap(([column, value]): [string, number][] =>
      (value === undefined ? [] : [[`${name}.${column}`, value]])));

/** One row of probes and forces, in columns named OWNER.QUANTITY. */
export function historyEntries(plan: OutputPlan, fields: Fields): [column: string, value: number][] {
  const probes = Object.entries(measureProbes(plan, fields)).flatMap(([name, sample]) => {
    const values = Object.values(sample).flat();
    return sampleColumns(sample).map((column, i): [string, number] => [`${name}.${column}`, values[i]]);
  });
  return [...probes, ...forceEntries(measureForces(plan, fields))];
}

const FIELD = String.raw`"(?:[^"]|"")*"|[^",\r\n]+`;

/** The rows up to a time. A last row without its line end was cut off by a kill, and is dropped. */
function readHistory(path: string, upTo: number): Table {
  const text = existsSync(path) ? readFileSync(path, 'utf8') : '';
  const header = new RegExp(`^time(?:,(?:${FIELD}))*\r?\n`).exec(text)?.[0];
  if (header === undefined) return { columns: [], rows: [] };
  const columns = header.match(new RegExp(FIELD, 'g'))!.map((field) => {
    const name = field.startsWith('"') ? field.slice(1, -1).replaceAll('""', '"') : field;
    return csvText(name.slice(1)) === field ? name.slice(1) : name;
  });
  const rows = text.slice(header.length).split('\n').slice(0, -1).map((line) => line.split(',').map(Number));
  return { columns, rows: rows.filter((row) => row.length === columns.length && row[0] <= upTo) };
}

function appendRow(path: string, row: readonly number[]): void {
  let size: number | undefined;
  try {
    size = statSync(path).size;
    appendFileSync(path, csvRow(row));
  } catch (error) {
    // A full disk may have taken half the row.
    if (size !== undefined) truncateSync(path, size);
    throw writeFailure(path, error);
  }
}

/** Components of one vector, and a force's two coefficients, are small or large against each other. */
export const family = (column: string): string => column.replace(/\.([UF])[xyz]$/, '.$1').replace(/\.c[dl]$/, '.c');

export class History implements Table {
  columns: readonly string[] = [];
  rows: number[][] = [];
  private started = false;

  /** A restart keeps the rows up to its time. A fresh run keeps none. With no path, the rows are only kept in memory. */
  constructor(private readonly path: string | undefined, restartTime?: number) {
    if (path === undefined || restartTime === undefined) return;
    const { columns, rows } = readHistory(path, restartTime);
    this.columns = columns;
    this.rows = rows.map((row) => [...row]);
  }

  /** A column that only the earlier run had stays, and one that is new has NaN in the earlier rows. */
  private start(columns: readonly string[]): void {
    this.columns = [...new Set([...this.columns, 'time', ...columns])];
    this.rows = this.rows.map((row) => this.columns.map((_, i) => row[i] ?? NaN));
    if (this.path !== undefined) writeCsv(this.path, this);
    this.started = true;
  }

  add(time: number, entries: readonly [string, number][]): void {
    if (entries.length === 0) return;
    if (!this.started) this.start(entries.map(([column]) => column));
    if (time <= (this.rows.at(-1)?.[0] ?? -Infinity)) return;
    const values = new Map([['time', time], ...entries]);
    const row = this.columns.map((column) => values.get(column) ?? NaN);
    if (this.path !== undefined) appendRow(this.path, row);
    this.rows.push(row);
  }

  /** Of each column that oscillates. */
  oscillations(): Record<string, Oscillation> {
    const { columns, rows } = this;
    const times = rows.map((row) => row[0]), last = rows.at(-1) ?? [];
    return Object.fromEntries(columns.flatMap((name, column) => {
      const size = Math.max(...columns.map((other, i) => (family(other) === family(name) && Math.abs(last[i])) || 0));
      const oscillation = column > 0 && dominantOscillation(times, rows.map((row) => row[column]), size);
      return oscillation ? [[name, oscillation]] : [];
    }));
  }
}
