import { InputError } from '#estimator/input/input-error.js';
import { TooLargeError } from './validate.js';

/** Parsed, each of these marks costs tens of bytes. A full batch has far fewer than the limits. */
const STRUCTURE_LIMITS = [
  ['{', 50_000],
  ['[', 50_000],
  [':', 500_000],
  ['"', 1_000_000],
] as const;

export function parseBody(body: Buffer): unknown {
  for (const [mark, limit] of STRUCTURE_LIMITS) {
    let count = 0;
    for (
      let at = body.length > limit ? body.indexOf(mark) : -1;
      at >= 0;
      at = body.indexOf(mark.charCodeAt(0), at + 1)
    ) {
      if (++count > limit)
        throw new TooLargeError(
          `The body has more than ${limit} of ${mark}, more than a batch within the limit of 10000 samples has.`,
        );
    }
  }
  try {
    const text = body.toString();
    return JSON.parse(text.startsWith('\ufeff') ? text.slice(1) : text);
  } catch (error) {
    throw new InputError(`The body is not valid JSON: ${(error as Error).message}`);
  }
}
