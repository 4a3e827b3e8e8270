import type { Shape } from './shape.js';
import { alignedTo, FAR_CHANGE, FLOAT_32, FLOAT_64, NOT_A_NUMBER, STEPS_PER_UNIT } from './encoding.js';

const ARRAY_NAMES = { float64s: 'Float64Array', float32s: 'Float32Array', int16s: 'Int16Array' };
type NumberArray = Float64Array | Float32Array | Uint16Array;

const encoder = new TextEncoder();

/** The state is not as its layout says. */
class LayoutError extends Error {
  path = '';
}

class Bytes {
  length = 0;
  all = new Uint8Array(1 << 15);
  view = new DataView(this.all.buffer);

  /** Returns where the new bytes start. */
  extend(count: number): number {
    if (this.length + count > this.all.length) {
      const all = new Uint8Array(2 * (this.length + count));
      all.set(this.all);
      [this.all, this.view] = [all, new DataView(all.buffer)];
    }
    return (this.length += count) - count;
  }

  append(bytes: Uint8Array, alignment = 1): void {
    const from = this.length;
    const at = alignedTo(alignment, from);
    this.extend(at - from + bytes.length);
    this.all.fill(0, from, at).set(bytes, at);
  }
}

const [scalars, arrays] = [new Bytes(), new Bytes()];
let previousIntegers: ArrayLike<number> = [];

function writeNumber(value: number): void {
  const at = scalars.extend(9);
  const isByte = Object.is(value & 255, value) && value < NOT_A_NUMBER;
  const tag = isByte ? value : Number.isNaN(value) ? NOT_A_NUMBER : Math.fround(value) === value ? FLOAT_32 : FLOAT_64;
  scalars.all[at] = tag;
  if (tag === FLOAT_32) scalars.view.setFloat32(at + 1, value, true);
  if (tag === FLOAT_64) scalars.view.setFloat64(at + 1, value, true);
  scalars.length = at + (tag === FLOAT_64 ? 9 : tag === FLOAT_32 ? 5 : 1);
}

function writeText(text: string): void {
  const bytes = encoder.encode(text);
  writeNumber(bytes.length);
  scalars.append(bytes);
}

function compacted(values: Float64Array): NumberArray {
  const stepsOf = (value: number): number => Math.round(value * STEPS_PER_UNIT) & 0xffff;
  const isCompact = values.every((value) => Object.is(stepsOf(value) / STEPS_PER_UNIT, value));
  writeNumber(Number(isCompact));
  return isCompact ? new Uint16Array(values.map(stepsOf)) : values;
}

function writeArray({ length, buffer, byteOffset, byteLength, BYTES_PER_ELEMENT }: NumberArray): void {
  writeNumber(length);
  arrays.append(new Uint8Array(buffer, byteOffset, byteLength), BYTES_PER_ELEMENT);
}

function writeChanges(values: Int16Array): void {
  writeNumber(values.length);
  const at = arrays.extend(values.length);
  for (let index = 0; index < values.length; index++) {
    const change = values[index] - (index < previousIntegers.length ? previousIntegers[index] : 0);
    const isNear = Math.abs(change) < -FAR_CHANGE;
    arrays.all[at + index] = isNear ? change : FAR_CHANGE;
    if (!isNear) writeNumber(values[index]);
  }
  previousIntegers = values;
}

function writeRecord(fields: [string, Shape][], record: Record<string, unknown>): void {
  let name = '';
  try {
    if (Object.keys(record).length > fields.length) {
      name = Object.keys(record).find((key) => !fields.some(([known]) => known === key)) ?? '';
      throw new LayoutError('is not in the layout');
    }
    for (const field of fields) write(field[1], record[(name = field[0])]);
  } catch (error) {
    if (error instanceof LayoutError) error.path = `.${name}${error.path}`;
    throw error;
  }
}

function write(shape: Shape, value: unknown): void {
  const { kind } = shape;
  if (kind === 'number' && typeof value === 'number') writeNumber(value);
  else if (kind === 'flag' && typeof value === 'boolean') writeNumber(Number(value));
  else if (typeof value === 'string' && (kind === 'text' || (kind === 'choice' && shape.options.includes(value))))
    writeText(value);
  else if (kind === 'optional') {
    writeNumber(Number(value !== null));
    if (value !== null) write(shape.item, value);
  } else if (kind === 'record' && value) writeRecord(shape.fields, value as Record<string, unknown>);
  else if (kind === 'list' && Array.isArray(value)) {
    writeNumber(value.length);
    for (const item of value) write(shape.item, item);
  } else if (kind === 'table' && value) {
    writeNumber(Object.keys(value).length);
    for (const [key, item] of Object.entries(value)) {
      writeText(key);
      write(shape.item, item);
    }
  } else if (ArrayBuffer.isView(value) && value.constructor.name === (ARRAY_NAMES as Record<string, string>)[kind]) {
    if (kind === 'int16s') writeChanges(value as Int16Array);
    else writeArray(kind === 'float64s' ? compacted(value as Float64Array) : (value as NumberArray));
  } else throw new LayoutError(`is no ${kind}`);
}

/** The two parts are valid until the next call. */
export function bytesOf(shape: Shape, state: unknown): { scalars: Uint8Array; arrays: Uint8Array } {
  scalars.length = arrays.length = 0;
  previousIntegers = [];
  try {
    write(shape, state);
  } catch (error) {
    if (error instanceof LayoutError) error.message = `The state cannot be saved: state${error.path} ${error.message}`;
    throw error;
  }
  return { scalars: scalars.all.subarray(0, scalars.length), arrays: arrays.all.subarray(0, arrays.length) };
}
