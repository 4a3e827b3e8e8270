import { packOf, type Pack } from './pack.js';
import { parseSpec, type PackSpec, type StatedSpec } from './spec.js';

export function hashOf(text: string): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return hash;
}

/** The spec's dates up to a time. Later ones have not touched an estimator that stands there. */
const statedUpTo = ({ replacedAt = [] }: PackSpec, timeMs: number): string[] =>
  replacedAt.filter((time) => Date.parse(time) <= timeMs);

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
