// Plain data under its own names: the first two versions of the snapshot, and the wrapping of a checkpoint.
import { orStale } from './stale.js';

export const LAST_NAMED_VERSION = 2;

const ARRAY_TYPES = { f64: Float64Array, f32: Float32Array, u8: Uint8Array };
type ArrayTag = keyof typeof ARRAY_TYPES;
type NumberArray = InstanceType<(typeof ARRAY_TYPES)[ArrayTag]>;
const TAGS = Object.keys(ARRAY_TYPES) as ArrayTag[];
const HEADER_BYTES = 8;

/** Version, length of the JSON, the JSON, then the typed arrays' bytes. Every number comes back exactly. */
export function encodeNamed(state: unknown): Uint8Array {
  const arrays: NumberArray[] = [];
  let arrayBytes = 0;
  const json = JSON.stringify(state, (_key, value: unknown) => {
    if (typeof value === 'number')
      return Number.isFinite(value) && !Object.is(value, -0)
        ? value
        : { $number: Object.is(value, -0) ? '-0' : String(value) };
    if (!ArrayBuffer.isView(value)) return value;
    const array = value as NumberArray;
    arrays.push(array);
    arrayBytes += array.byteLength;
    return {
      $array: TAGS.find((tag) => array.constructor.name === ARRAY_TYPES[tag].name),
      from: arrayBytes - array.byteLength,
      to: arrayBytes,
    };
  });
  const text = new TextEncoder().encode(json);
  const bytes = new Uint8Array(HEADER_BYTES + text.length + arrayBytes);
  const header = new DataView(bytes.buffer);
  header.setUint32(0, LAST_NAMED_VERSION, true);
  header.setUint32(4, text.length, true);
  bytes.set(text, HEADER_BYTES);
  let at = HEADER_BYTES + text.length;
  for (const array of arrays) {
    bytes.set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), at);
    at += array.byteLength;
  }
  return bytes;
}

function revive(value: unknown, arrays: Uint8Array): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const node = value as Record<string, unknown>;
  if (node.$number !== undefined) return Number(node.$number);
  if (node.$array !== undefined) {
    const { $array, from, to } = node as { $array: ArrayTag; from: number; to: number };
    if (to > arrays.length) throw new RangeError('it is cut short');
    return new ARRAY_TYPES[$array](new Uint8Array(arrays.subarray(from, to)).buffer);
  }
  for (const key in node) if (typeof node[key] === 'object') node[key] = revive(node[key], arrays);
  return node;
}

export const decodeNamed = (bytes: Uint8Array): { version: number; content: unknown } =>
  orStale(() => {
    const header = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    const version = header.getUint32(0, true);
    if (version < 1 || version > LAST_NAMED_VERSION) throw new RangeError(`it has version ${version}`);
    const textEnd = HEADER_BYTES + header.getUint32(4, true);
    const json: unknown = JSON.parse(new TextDecoder().decode(bytes.subarray(HEADER_BYTES, textEnd)));
    return { version, content: revive(json, bytes.subarray(textEnd)) };
  });
