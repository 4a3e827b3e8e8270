import { UNSAVED, type Layout, type Saved } from '../phase/saved.js';
import { alignedTo, FAR_CHANGE, FLOAT_32, NOT_A_NUMBER, STEPS_PER_UNIT } from './encoding.js';

const decoder = new TextDecoder();
const NO_INTEGERS = new Int16Array(0);
const ARRAYS_PER_BUFFER = 16;

/** Throws a `RangeError` where the bytes do not fit the layout that reads them. */
export class Reader implements Saved {
  readonly isNew = false;
  private readonly view: DataView;
  /** One copy, which all the arrays are views of: a buffer for each would take longer than the rest together. */
  private readonly arrays: ArrayBuffer;
  private at = 0;
  private arraysAt = 0;
  private previousIntegers = NO_INTEGERS;
  private integers = new ArrayBuffer(0);
  private integersAt = 0;
  private readonly changes: Int8Array;

  constructor(
    private readonly version: number,
    private readonly scalars: Uint8Array,
    arrays: Uint8Array,
  ) {
    this.view = new DataView(scalars.buffer, scalars.byteOffset, scalars.length);
    this.arrays = new Uint8Array(arrays).buffer;
    this.changes = new Int8Array(this.arrays);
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
    const isCompact = this.flag();
    const length = this.count(this.changes.length);
    if (!isCompact) return new Float64Array(this.arrays, this.take(length, 8), length);
    const values = new Float64Array(new Uint16Array(this.arrays, this.take(length, 2), length));
    for (let index = 0; index < length; index++) values[index] /= STEPS_PER_UNIT;
    return values;
  }

  float32s(): Float32Array {
    const length = this.count(this.changes.length);
    return new Float32Array(this.arrays, this.take(length, 4), length);
  }

  int16s(): Int16Array {
    const length = this.count(this.changes.length);
    const from = this.take(length, 1);
    if (this.integersAt + 2 * length > this.integers.byteLength) {
      this.integers = new ArrayBuffer(2 * ARRAYS_PER_BUFFER * length);
      this.integersAt = 0;
    }
    const values = new Int16Array(this.integers, (this.integersAt += 2 * length) - 2 * length, length);
    const { changes, previousIntegers: previous } = this;
    for (let index = 0; index < length; index++) {
      const change = changes[from + index];
      values[index] = change === FAR_CHANGE ? this.number() : change + (index < previous.length ? previous[index] : 0);
    }
    return (this.previousIntegers = values);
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

  retired(lastVersion: number, layout: Layout<object>): object {
    if (this.version <= lastVersion) layout(this);
    return {};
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
    if (this.arraysAt > this.changes.length) throw new RangeError('it is cut short');
    return at;
  }
}
