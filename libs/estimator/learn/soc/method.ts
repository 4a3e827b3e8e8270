import type { Pack } from '../../spec/pack.js';
import type { Reading } from '../../clean/reading.js';
import type { Layout } from '../../phase/saved.js';

export interface SocEstimate {
  soc: number;
  sigma: number;
}

export const estimateState: Layout<SocEstimate> = (saved) => ({ soc: saved.number(), sigma: saved.number() });

/** What the rest of the estimator knows, for a method to draw on. */
export interface MethodInputs {
  pack: Pack;
  reading: Reading;
  /** Today's capacity per unit of the model's curve, over the rated one. */
  capacityRatio: number;
  /** Lead-acid only. */
  specificGravity: number;
}

/** A way to estimate SOC. Its state holds the estimate: NaN until there is one. */
export interface SocMethod<State extends SocEstimate = SocEstimate> {
  start: Layout<State>;
  step(state: State, inputs: MethodInputs): void;
}
