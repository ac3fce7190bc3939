import { writeAtomic } from './files.ts';
import { csvText } from './text.ts';

export interface Table {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly number[])[];
}

const csvHeader = (columns: readonly string[]): string => `${columns.map(csvText).join(',')}\n`;

/** Numbers keep every digit, so they read back exactly. */
export const csvRow = (row: readonly number[]): string => `${row.join(',')}\n`;

export function writeCsv(path: string, { columns, rows }: Table): void {
  writeAtomic(path, csvHeader(columns) + rows.map(csvRow).join(''));
}
