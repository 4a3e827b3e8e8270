import type { Pack } from './pack.js';

/** Works a thing out once for each spec, however many estimators share it. */
export function perPack<Value>(make: (pack: Pack) => Value): (pack: Pack) => Value {
  const made = new WeakMap<Pack, Value>();
  // Some are asked for several times a sample.
  let last: { pack: Pack; value: Value } | undefined;
  return (pack) => {
    if (last?.pack === pack) return last.value;
    const value = made.get(pack) ?? make(pack);
    made.set(pack, value);
    last = { pack, value };
    return value;
  };
}
