/** In a list's path: `*` stands for numbers that count from 0, as an array's do, and `{n}` for those that count from 1. */
export const NUMBERED = /\*|\{n\}/;
const DEEPEST = 12;

const isContainer = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;

/** Dots lead into objects and arrays, but a key may have dots too. Undefined where there is nothing. */
export function valueAt(value: unknown, path: string, depth = 0): unknown {
  if (!isContainer(value) || depth > DEEPEST) return undefined;
  if (Object.hasOwn(value, path)) return value[path];
  for (let dot = path.indexOf('.'); dot >= 0; dot = path.indexOf('.', dot + 1)) {
    const key = path.slice(0, dot);
    const found = Object.hasOwn(value, key) ? valueAt(value[key], path.slice(dot + 1), depth + 1) : undefined;
    if (found !== undefined) return found;
  }
  return undefined;
}

/** The first that any of the scopes has, the innermost first. */
export function firstAt(scopes: readonly unknown[], paths: readonly string[]): unknown {
  for (const scope of scopes)
    for (const path of paths) {
      const found = valueAt(scope, path);
      if (found !== undefined && found !== null) return found;
    }
  return undefined;
}

/** Every value that a path with a number in it leads to, by its place counted from 0. */
export function numberedAt(record: unknown, path: string): Map<number, unknown> {
  const [before, after] = path.split(NUMBERED);
  const first = path.includes('*') ? 0 : 1;
  const dot = before.lastIndexOf('.');
  const found = new Map<number, unknown>();
  const starts: [unknown, string][] = [[record, before]];
  if (dot >= 0) starts.push([valueAt(record, before.slice(0, dot)), before.slice(dot + 1)]);
  for (const [parent, stem] of starts)
    for (const [key, child] of isContainer(parent) ? Object.entries(parent) : []) {
      const digits = key.startsWith(stem) ? /^\d+/.exec(key.slice(stem.length))?.[0] : undefined;
      const value = digits && valueAt({ [key]: child }, stem + digits + after);
      if (value !== undefined && Number(digits) >= first) found.set(Number(digits) - first, value);
    }
  return found;
}
