import { packOf, type Pack } from './pack.js';
import { statedUpTo } from '../learn/replacement.js';
import { parseSpec, type StatedSpec } from './spec.js';

export function hashOf(text: string): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return hash;
}

/** A spec that is checked and laid out once, for any number of estimators. */
export class PreparedSpec {
  readonly pack: Pack;
  /** By the number of replacements that have acted. */
  private readonly fingerprints: number[] = [];

  constructor(spec: StatedSpec) {
    this.pack = packOf(parseSpec(spec));
  }

  /** FNV-1a of the spec as far as it has acted up to a time, to tell a snapshot that was made under another. */
  fingerprintAt(timeMs: number): number {
    const { spec } = this.pack;
    const replacedAt = statedUpTo(spec, timeMs);
    return (this.fingerprints[replacedAt.length] ??= hashOf(
      JSON.stringify({ ...spec, replacedAt: replacedAt.length > 0 ? replacedAt : undefined }),
    ));
  }
}
