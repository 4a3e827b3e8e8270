// The values of a layout as bytes: scalars in one part, and the contents of typed arrays in another.
import { UNSAVED, type Layout, type Saved } from '../phase/saved.js';
import type { Shape } from './shape.js';

/** A number starts with one of these, or is itself a smaller byte. Every number comes back exactly. */
const NOT_A_NUMBER = 253;
const FLOAT_32 = 254;
const FLOAT_64 = 255;

const ARRAY_NAMES = { float64s: 'Float64Array', float32s: 'Float32Array', int8s: 'Int8Array' };
type NumberArray = Float64Array | Float32Array | Int8Array;

const [encoder, decoder] = [new TextEncoder(), new TextDecoder()];
const alignedTo = (size: number, at: number): number => (at + size - 1) & -size;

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
    const { length, buffer, byteOffset, byteLength, BYTES_PER_ELEMENT } = value as NumberArray;
    writeNumber(length);
    arrays.append(new Uint8Array(buffer, byteOffset, byteLength), BYTES_PER_ELEMENT);
  } else throw new LayoutError(`is no ${kind}`);
}

/** The two parts are valid until the next call. */
export function bytesOf(shape: Shape, state: unknown): { scalars: Uint8Array; arrays: Uint8Array } {
  scalars.length = arrays.length = 0;
  try {
    write(shape, state);
  } catch (error) {
    if (error instanceof LayoutError) error.message = `The state cannot be saved: state${error.path} ${error.message}`;
    throw error;
  }
  return { scalars: scalars.all.subarray(0, scalars.length), arrays: arrays.all.subarray(0, arrays.length) };
}

/** Throws a `RangeError` where the bytes do not fit the layout that reads them. */
export class Reader implements Saved {
  readonly isNew = false;
  private readonly view: DataView;
  /** One copy, which all the arrays are views of: a buffer for each would take longer than the rest together. */
  private readonly arrays: ArrayBuffer;
  private at = 0;
  private arraysAt = 0;

  constructor(
    private readonly version: number,
    private readonly scalars: Uint8Array,
    arrays: Uint8Array,
  ) {
    this.view = new DataView(scalars.buffer, scalars.byteOffset, scalars.length);
    this.arrays = new Uint8Array(arrays).buffer;
  }

  number(): number {
    const { view } = this;
    const tag = view.getUint8(this.at++);
    if (tag <= NOT_A_NUMBER) return tag === NOT_A_NUMBER ? NaN : tag;
    return tag === FLOAT_32 ? view.getFloat32((this.at += 4) - 4, true) : view.getFloat64((this.at += 8) - 8, true);
  }

  flag(): boolean {
    return this.count(1) === 1;
  }

  text(): string {
    const length = this.count(this.scalars.length - this.at);
    return decoder.decode(this.scalars.subarray(this.at, (this.at += length)));
  }

  choice<Option extends string>(options: readonly Option[]): Option {
    const text = this.text();
    const option = options.find((each) => each === text);
    if (option === undefined) throw new RangeError(`it holds "${text}", which this estimator does not know`);
    return option;
  }

  float64s(): Float64Array {
    const length = this.count(this.arrays.byteLength);
    return new Float64Array(this.arrays, this.take(length, 8), length);
  }

  float32s(): Float32Array {
    const length = this.count(this.arrays.byteLength);
    return new Float32Array(this.arrays, this.take(length, 4), length);
  }

  int8s(): Int8Array {
    const length = this.count(this.arrays.byteLength);
    return new Int8Array(this.arrays, this.take(length, 1), length);
  }

  list<Item>(layout: Layout<Item>): Item[] {
    const items: Item[] = [];
    for (let left = this.count(this.scalars.length); left > 0; left--) items.push(layout(this));
    return items;
  }

  table<Item>(layout: Layout<Item>): Record<string, Item> {
    return Object.fromEntries(this.list((): [string, Item] => [this.text(), layout(this)]));
  }

  optional<Item>(layout: Layout<Item>): Item | null {
    return this.flag() ? layout(this) : null;
  }

  since(version: number): Saved {
    return this.version >= version ? this : UNSAVED;
  }

  until(version: number): Saved {
    return this.version <= version ? this : UNSAVED;
  }

  expectEnd(): void {
    if (this.at !== this.scalars.length || this.arraysAt !== this.arrays.byteLength)
      throw new RangeError('it holds more than this estimator knows');
  }

  private count(most: number): number {
    const count = this.number();
    if (!Number.isInteger(count) || count < 0 || count > most) throw new RangeError('it is damaged');
    return count;
  }

  private take(length: number, elementBytes: number): number {
    const at = alignedTo(elementBytes, this.arraysAt);
    this.arraysAt = at + length * elementBytes;
    return at;
  }
}
