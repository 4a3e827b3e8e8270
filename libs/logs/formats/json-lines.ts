import { InputError } from '#estimator/input/input-error.js';
import type { Bytes } from './bytes.js';
import { readLines } from './lines.js';
import { recordTable, type Entry } from './records.js';
import type { Table } from './table.js';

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

export async function jsonLinesTable(bytes: Bytes, encoding: string): Promise<Table> {
  const table = await recordTable('JSON Lines', async function* (onProgress) {
    for await (const { firstLine, texts } of readLines(bytes, encoding, onProgress))
      yield texts.flatMap((text, index): Entry[] => {
        const line = firstLine + index;
        if (/^\s*[[\]]?\s*$/.test(text)) return [];
        return recordsOf(text)?.map((record) => ({ line, record })) ?? [{ line, problem: 'it is not a JSON object' }];
      });
  });
  if (table) return table;
  throw new InputError(
    'This is JSON, but not JSON Lines: write one object per line, as `jq -c ".[]"` does for an array.',
  );
}
