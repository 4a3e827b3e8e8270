import type { Pack } from './pack.js';

/** Works a thing out once for each spec, however many estimators share it. */
export function perPack<Value>(make: (pack: Pack) => Value): (pack: Pack) => Value {
  const made = new WeakMap<Pack, Value>();
  return (pack) => {
    let value = made.get(pack);
    if (value === undefined) made.set(pack, (value = make(pack)));
    return value;
  };
}
