import { InputError } from '#estimator/input-error.js';
import { parseBody } from '#telemetry/json-body.js';
import { checkBatchSize, isObject, MAX_BATCH_SAMPLES } from '#telemetry/validate.js';
import type { Mapping } from './mapping.js';
import { valueAt } from './paths.js';

/** A record, and then what lies around it. Its id and time may stand in any of them. */
export type Scopes = unknown[];

/** JSON, or JSON Lines. */
function documentOf(payload: Buffer): unknown {
  try {
    return parseBody(payload);
  } catch (error) {
    const lines = payload
      .toString()
      .trim()
      .split('\n', MAX_BATCH_SAMPLES + 1);
    if (lines.length < 2 || !lines.every((line) => /^\s*(\{.*\}\s*)?$/s.test(line))) throw error;
    checkBatchSize('The message', lines.length);
    return parseBody(Buffer.from(`[${lines.filter((line) => line.trim()).join(',')}]`));
  }
}

/** A list of names and values, or an object of them, as fields of the record itself. */
function withPairs(record: unknown, { pairs }: Mapping): unknown {
  const found = pairs && valueAt(record, pairs.path);
  if (!pairs || !isObject(record) || typeof found !== 'object') return record;
  if (!Array.isArray(found)) return { ...record, ...found };
  const entries = found.flatMap((pair): [string, unknown][] => {
    const name = valueAt(pair, pairs.name);
    return typeof name === 'string' || typeof name === 'number'
      ? [[String(name), valueAt(pair, pairs.value) ?? null]]
      : [];
  });
  return { ...record, ...Object.fromEntries(entries) };
}

function within(value: unknown, around: Scopes): Scopes[] {
  const items: unknown[] = Array.isArray(value) ? value : [value];
  checkBatchSize('The message', items.length);
  return items.map((item) => [item, ...around]);
}

export function recordsOf(payload: Buffer, mapping: Mapping): Scopes[] {
  let records = within(documentOf(payload), []);
  for (const path of mapping.records) {
    let count = 0;
    records = records.flatMap((scopes) => {
      const inner = valueAt(scopes[0], path);
      const found = inner === undefined ? [scopes] : within(inner, scopes);
      checkBatchSize('The message', (count += found.length));
      return found;
    });
  }
  if (records.length === 1 && !isObject(records[0][0]))
    throw new InputError('The message must be a JSON object, or a list of them.');
  return records.map(([record, ...around]) => [withPairs(record, mapping), ...around]);
}

/** For a message whose topic names the one field that it holds, as text or as JSON. */
export function fieldRecord(name: string, payload: Buffer): Scopes {
  const text = payload.toString();
  const value = /^\s*["[{]/.test(text) ? parseBody(payload) : text;
  return [{ [name]: value }, value];
}
