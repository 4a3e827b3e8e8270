// What a layout looks like, learned by running it.
import { UNSAVED, type Layout, type Saved } from '../phase/saved.js';
import { storedNameOf } from './renamed.js';

export type Shape =
  | { kind: 'number' | 'flag' | 'text' | 'float64s' | 'float32s' | 'int16s' }
  | { kind: 'choice'; options: readonly string[] }
  | { kind: 'list' | 'table' | 'optional'; item: Shape; layout: Layout<unknown> }
  | { kind: 'record'; fields: [name: string, shape: Shape][] };

/** Stands in the state for a value that the layout asked for. */
class Marker {
  constructor(
    readonly place: number,
    readonly kind: Exclude<Shape['kind'], 'record'>,
    readonly layout: Layout<unknown> = () => null,
    readonly options: readonly string[] = [],
  ) {}
}

/**
 * A number's marker is a number, this far up. If such a field held an object even once, V8 would from then on allocate
 * each value that any state stores in it.
 */
const FIRST_NUMBER = 987_654_000;

function trace(layout: Layout<unknown>, version: number): { state: unknown; markers: Marker[] } {
  const markers: Marker[] = [];
  const mark = (kind: Marker['kind'], item?: Layout<unknown>, options?: readonly string[]): never => {
    markers.push(new Marker(markers.length, kind, item, options));
    return markers.at(-1) as never;
  };
  const tracer: Saved = {
    isNew: false,
    number: () => FIRST_NUMBER + markers.push(new Marker(markers.length, 'number')) - 1,
    flag: () => mark('flag'),
    text: () => mark('text'),
    choice: (options) => mark('choice', undefined, options),
    float64s: () => mark('float64s'),
    float32s: () => mark('float32s'),
    int16s: () => mark('int16s'),
    list: (item) => mark('list', item),
    table: (item) => mark('table', item),
    optional: (item) => mark('optional', item),
    since: (first) => (version >= first ? tracer : UNSAVED),
    retired: (last, fields) => (version <= last ? fields(tracer) : {}),
  };
  return { state: layout(tracer), markers };
}

const markerOr = (value: unknown, markers: Marker[]): unknown =>
  typeof value === 'number' ? markers[value - FIRST_NUMBER] : value;

/** The names and kinds of what a version holds, in their order. */
export function signatureOf(layout: Layout<unknown>, version: number, root = 'state', nameOf = storedNameOf): string {
  const { state, markers } = trace(layout, version);
  const visit = (held: unknown, path: string): string => {
    const value = markerOr(held, markers);
    if (value instanceof Marker)
      return `${value.place}${value.kind}(${signatureOf(value.layout, version, `${path}[]`, nameOf)})`;
    const fields = Object.entries(typeof value === 'object' ? (value ?? {}) : {}).map(([name, field]) => {
      const inner = visit(field, `${path}.${name}`);
      return inner && `${nameOf(path, name)}{${inner}}`;
    });
    return fields.join('');
  };
  return visit(state, root);
}

/** Throws unless the state holds exactly what the layout asked for, in that order. */
export function shapeOf(layout: Layout<unknown>, version: number, root = 'state'): Shape {
  const { state, markers } = trace(layout, version);
  let place = 0;
  const visit = (held: unknown, path: string): Shape => {
    const value = markerOr(held, markers);
    if (value instanceof Marker) {
      if (value.place !== place++) throw new Error(`${path} is not kept in the order in which its layout asks for it`);
      const { kind, options } = value;
      if (kind === 'list' || kind === 'table' || kind === 'optional')
        return { kind, layout: value.layout, item: shapeOf(value.layout, version, `${path}[]`) };
      return kind === 'choice' ? { kind, options } : { kind };
    }
    if (
      typeof value !== 'object' ||
      value === null ||
      ArrayBuffer.isView(value) ||
      (Array.isArray(value) && value.length === 0)
    )
      throw new Error(
        `${path} would not be saved in version ${version}: take it from \`saved\`, or raise ESTIMATOR_VERSION`,
      );
    const fields = Object.entries(value).map(([name, field]): [string, Shape] => [
      name,
      visit(field, `${path}.${name}`),
    ]);
    return { kind: 'record', fields };
  };
  const shape = visit(state, root);
  if (place < markers.length) throw new Error(`The layout of ${root} asks for a value that it does not keep`);
  return shape;
}

/** A line for each value, in the order of the bytes. */
export function listingOf(shape: Shape, path = ''): string[] {
  if (shape.kind === 'record')
    return shape.fields.flatMap(([name, field]) => listingOf(field, path ? `${path}.${name}` : name));
  return [`${path}: ${shape.kind}`, ...('item' in shape ? listingOf(shape.item, `${path}[]`) : [])];
}
