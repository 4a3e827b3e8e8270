/** Makes a piece of state, and thereby says how it is stored: its fields, in the order in which it asks for them. */
export type Layout<State> = (saved: Saved) => State;

/**
 * Where a stage's state comes from. Each method gives the next saved value, or the one to start with where nothing was
 * saved. A layout only places those values: it must not compute with them, since it is also run to learn its shape.
 */
export interface Saved {
  /** Nothing was saved, so a layout may go on to work its start out. */
  readonly isNew: boolean;
  /** It starts as NaN unless told. */
  number(start?: number): number;
  flag(start?: boolean): boolean;
  text(): string;
  /** It starts as the first. Options may be added without a new version. */
  choice<Option extends string>(options: readonly Option[]): Option;
  /** These five start empty. */
  float64s(): Float64Array;
  float32s(): Float32Array;
  /** Takes a byte an entry where it is like the one saved before it. */
  int16s(): Int16Array;
  list<Item>(layout: Layout<Item>): Item[];
  table<Item>(layout: Layout<Item>): Record<string, Item>;
  /** It starts as null. */
  optional<Item>(layout: Layout<Item>): Item | null;
  /** For a field that came with a version of the snapshot. Earlier ones have not saved it. */
  since(version: number): Saved;
  /** For fields that were last in a version. Spread it where they stood: it passes over them, and gives nothing. */
  retired(lastVersion: number, layout: Layout<object>): object;
}

/** Gives every state as it starts. */
export const UNSAVED: Saved = {
  isNew: true,
  number: (start = NaN) => start,
  flag: (start = false) => start,
  text: () => '',
  choice: (options) => options[0],
  float64s: () => new Float64Array(0),
  float32s: () => new Float32Array(0),
  int16s: () => new Int16Array(0),
  list: () => [],
  table: () => ({}),
  optional: () => null,
  since: () => UNSAVED,
  retired: () => ({}),
};

export const aNumber: Layout<number> = (saved) => saved.number();

/** Always `count` of them. */
export function times<Item>(count: number, saved: Saved, layout: Layout<Item>): Item[] {
  const items: Item[] = [];
  for (let index = 0; index < count; index++) items.push(layout(saved));
  return items;
}
