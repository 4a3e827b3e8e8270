import { InputError } from '#estimator/input/input-error.js';
import type { Row, Table } from './table.js';

const DEEPEST = 4;
const MOST_COLUMNS = 10_000;

/** Nested data, or why a line holds none. */
export type Entry = { line: number; record: unknown } | { line: number; problem: string };

/** Nested names are joined by dots, and array entries count from 1. */
function flatten(value: unknown, name: string, depth: number, put: (name: string, text: string) => void): void {
  if (value === null || value === undefined) put(name, '');
  else if (typeof value !== 'object') put(name, (value as string | number | bigint | boolean).toString());
  else if (depth < DEEPEST) {
    const entries = Array.isArray(value)
      ? value.map((entry: unknown, index) => [String(index + 1), entry] as const)
      : Object.entries(value);
    for (const [key, entry] of entries) flatten(entry, name ? `${name}.${key}` : key, depth + 1, put);
  }
}

/** Any record may bring a new field, so a first pass collects the names for a header. Null if there are none. */
export async function recordTable(
  format: string,
  entries: (onProgress?: (share: number) => void) => AsyncIterable<Entry[]>,
): Promise<Table | null> {
  const columns = new Map<string, number>();
  for await (const batch of entries()) {
    for (const entry of batch)
      if ('record' in entry)
        flatten(entry.record, '', 0, (name) => columns.has(name) || columns.set(name, columns.size));
    if (columns.size > MOST_COLUMNS) throw new InputError(`The lines have more than ${MOST_COLUMNS} different fields.`);
  }
  const rowOf = (entry: Entry): Row => {
    if ('problem' in entry) return { ...entry, cells: [] };
    const cells = new Array<string>(columns.size).fill('');
    flatten(entry.record, '', 0, (name, cell) => (cells[columns.get(name) ?? 0] = cell));
    return { line: entry.line, cells };
  };
  async function* rows(onProgress?: (share: number) => void): AsyncIterable<Row[]> {
    yield [{ line: 0, cells: [...columns.keys()] }];
    for await (const batch of entries(onProgress)) yield batch.map(rowOf);
  }
  return columns.size === 0 ? null : { format, hasTypedNumbers: true, rows };
}
