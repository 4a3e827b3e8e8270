import type { Sample } from '../input/sample.js';

/** A lab test of one cell, or of a string as the spec describes it. */
export interface LabLog {
  name: string;
  /** In time order. */
  samples: readonly Sample[];
  /** The tester's own charge counter at each sample, where it has one. */
  chargeAh?: ArrayLike<number>;
}
