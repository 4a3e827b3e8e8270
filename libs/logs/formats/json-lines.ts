import { InputError } from '#estimator/input-error.js';
import type { Bytes } from './bytes.js';
import { readLines } from './lines.js';
import type { Row, Table } from './table.js';

const DEEPEST = 4;
const MOST_COLUMNS = 10_000;

/** Nested names are joined by dots, and array entries count from 1. */
function flatten(value: unknown, name: string, depth: number, put: (name: string, text: string) => void): void {
  if (typeof value !== 'object') put(name, typeof value === 'string' ? value : JSON.stringify(value));
  else if (value === null) put(name, '');
  else if (depth < DEEPEST) {
    const entries = Array.isArray(value)
      ? value.map((entry: unknown, index) => [String(index + 1), entry] as const)
      : Object.entries(value);
    for (const [key, entry] of entries) flatten(entry, name ? `${name}.${key}` : key, depth + 1, put);
  }
}

/** A line is one sample, or a request body with `samples`. Null if it is not a JSON object. */
function recordsOf(text: string): unknown[] | null {
  try {
    const value: unknown = JSON.parse(text.trim().replace(/,$/, ''));
    if (typeof value !== 'object' || value === null || Array.isArray(value)) return null;
    return 'samples' in value && Array.isArray(value.samples) ? (value.samples as unknown[]) : [value];
  } catch {
    return null;
  }
}

/** Any line may bring a new field, so a first pass collects the names for a header. */
export async function jsonLinesTable(bytes: Bytes, encoding: string): Promise<Table> {
  const columns = new Map<string, number>();
  for await (const { texts } of readLines(bytes, encoding)) {
    for (const record of texts.flatMap((text) => recordsOf(text) ?? []))
      flatten(record, '', 0, (name) => columns.has(name) || columns.set(name, columns.size));
    if (columns.size > MOST_COLUMNS) throw new InputError(`The lines have more than ${MOST_COLUMNS} different fields.`);
  }
  if (columns.size === 0)
    throw new InputError(
      'This is JSON, but not JSON Lines: write one object per line, as `jq -c ".[]"` does for an array.',
    );
  async function* rows(onProgress?: (share: number) => void): AsyncIterable<Row[]> {
    yield [{ line: 0, cells: [...columns.keys()] }];
    for await (const { firstLine, texts } of readLines(bytes, encoding, onProgress)) {
      yield texts.flatMap((text, index): Row[] => {
        const line = firstLine + index;
        if (/^\s*[[\]]?\s*$/.test(text)) return [];
        return (
          recordsOf(text)?.map((record) => {
            const cells: string[] = [];
            flatten(record, '', 0, (name, cell) => (cells[columns.get(name) ?? 0] = cell));
            return { line, cells: Array.from(cells, (cell: string | undefined) => cell ?? '') };
          }) ?? [{ line, cells: [], problem: 'it is not a JSON object' }]
        );
      });
    }
  }
  return { format: 'JSON Lines', hasTypedNumbers: true, rows };
}
